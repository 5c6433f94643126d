import * as fc from "fast-check";
import { expect, test } from "vitest";
import { slugForCron, toSentryCrontab } from "../../../dist/features/monitors/cron.js";

test.each([
  ["* * * * *", "* * * * *"],
  [" */5  0-12/2,23 * jan-mar * ", "*/5 0-12/2,23 * JAN-MAR *"],
  ["0 0 * * 1", "0 0 * * 0"],
  ["0 0 * * 7", "0 0 * * 6"],
  ["0 0 * * 2-6", "0 0 * * 1-5"],
  ["0 0 * * 1,7", "0 0 * * 0,6"],
  ["0 0 * * Mon-FRI", "0 0 * * 1-5"],
  ["0 0 * * */2", "0 0 * * 0,2,4,6"],
  ["0 0 * * 2/2", "0 0 * * 1,3,5"],
  ["0 0 * * 6L", "0 0 * * 5L"],
  ["0 0 * * friL", "0 0 * * 5L"],
  ["0 0 * * 6#2", "0 0 * * 5#2"],
  ["59 23 LW * *", "59 23 LW * *"],
])("%j is %j to Sentry", (cron, crontab) => {
  expect(toSentryCrontab(cron)).toBe(crontab);
});

test.for([
  "0 0 15W * *",
  "0 0 L-2 * *",
  "0 0 ? * 2",
  "0 0 * * L",
  "0 22-2 * * *",
  "0 0 * * SAT-SUN",
  "0 0 * * 0",
  "0 0 * * 8",
  "0 0 1 * 2",
  "60 * * * *",
  "*/0 * * * *",
  "* * * *",
  "0 0 * * * *",
  "",
])("%j is left untranslated", (cron) => {
  expect(toSentryCrontab(cron)).toBeUndefined();
});

test("property: different expressions get different slugs, which Sentry keeps as they are", async () => {
  const field = fc.constantFrom(
    "*",
    "5",
    "*/5",
    "1-5",
    "1,5",
    "1/5",
    "15",
    "1,2,3,4,5,6,7,8,9,10,11,12",
  );
  const cron = fc.array(field, { minLength: 5, maxLength: 5 }).map((fields) => fields.join(" "));
  await fc.assert(
    fc.property(fc.uniqueArray(cron, { minLength: 50 }), (crons) => {
      const slugs = crons.map(slugForCron);
      expect(new Set(slugs).size).toBe(crons.length);
      expect(slugs.filter((slug) => !/^[a-z](?!.*--)[a-z\d_-]{0,48}[a-z\d]$/.test(slug))).toEqual(
        [],
      );
    }),
  );
});
