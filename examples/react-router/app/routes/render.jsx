export default function Banner() {
  throw new Error("The banner is missing");
}
