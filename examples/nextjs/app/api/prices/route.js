import { wrapHandler } from "kinglet/nextjs";

export const revalidate = 3600;

export const GET = wrapHandler(() => Response.json({ tea: 3 }));
