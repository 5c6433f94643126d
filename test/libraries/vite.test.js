import { test } from "vitest";
import { followRecipe } from "../tools/cli/recipes.js";

test("built by Vite and uploaded by DSN, a frame resolves", () => followRecipe("Vite", "by DSN"));
