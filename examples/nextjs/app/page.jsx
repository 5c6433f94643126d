import { addBreadcrumb, captureMessage, logger, startSpan } from "kinglet/nextjs";

// None of these keeps a page from being prerendered.
export default function Home() {
  addBreadcrumb({ message: "Rendering the home page" });
  captureMessage("The banner is missing");
  logger.info("Rendered");
  return startSpan({ name: "heading" }, () => <h1>Shop</h1>);
}
