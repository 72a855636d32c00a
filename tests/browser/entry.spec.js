// What is typed and pasted into the editor, and the currency that labels it.

import { branching, clickBus } from "./diagram.js";
import { field, open, saved, type } from "./editor.js";
import { button, data, expect, openExample, openScenario, showView, test } from "./harness.js";

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

async function paste(input, text) {
  await input.page().evaluate((text) => navigator.clipboard.writeText(text), text);
  await input.focus();
  await input.evaluate((input) => input.select());
  await input.press("ControlOrMeta+V");
}

test("two pasted cells fill two cells, and undo as one", async ({ page }) => {
  await open(page, "Buses");
  const [load, reactive] = [field(page, "Load (kW) of bus 2"), field(page, "Reactive load (kvar) of bus 2")];
  await paste(load, "120\t150\r\n");
  await expect(load).toHaveValue("120");
  await expect(reactive).toHaveValue("150");
  await expect(load).toBeFocused();
  await page.keyboard.press("ControlOrMeta+Z");
  await expect(reactive).toHaveValue("60");
  await expect(button(page, "Undo")).toBeDisabled();

  for (const input of [load, reactive]) await paste(input, "120 150");
  await expect(page.getByText("could be one number or several")).toBeVisible();
  await expect(button(page, "Undo")).toBeDisabled();
  await expect(reactive).toHaveValue("60");

  await paste(load, "77\r\n");
  await load.press("Enter");
  await paste(field(page, "Generator site of bus 2"), "no\nFALSE\n");
  expect((await saved(page)).feeder.buses.slice(1, 3)).toMatchObject([{ p_kw: 77, candidate: false }, { candidate: false }]);
});

test("a block follows the filter and the sort, and goes on to the next page", async ({ page }) => {
  await openScenario(page, branching(await data("reference/small-1/scenario.json"), 200));
  await open(page, "Buses");
  await field(page, "Filter buses by name").fill("101-150");
  await button(page, "Name").click();
  await paste(field(page, "Load (kW) of bus 112"), 'Load\r\n"11,5"\r\n1.200\r\n13\r\n');
  await expect(page.getByText("from bus 112 to bus 110")).toBeVisible();
  const { buses } = (await saved(page)).feeder;
  expect(["112", "111", "110"].map((id) => buses.find((bus) => bus.id === id).p_kw)).toEqual([11.5, 1200, 13]);

  await paste(field(page, "Filter buses by name"), "8\n14\n");
  await expect(page.getByText("1–2 of 2 buses")).toBeVisible();
});

test("a block with a bad cell changes nothing, and the cell is named", async ({ page }) => {
  await open(page, "Lines");
  const resistance = field(page, "Resistance (Ω) of line 1-2");
  await paste(resistance, "1\t2\n3\t<b>x</b>");
  await expect(page.getByRole("alert")).toContainText('Reactance (Ω) of line 2-3: "<b>x</b>" is not a number');
  await expect(resistance).toHaveValue("0.0922");
  await expect(button(page, "Undo")).toBeDisabled();
  await paste(resistance, "1\t2\n3\t4");
  await expect(field(page, "Reactance (Ω) of line 2-3")).toHaveValue("4");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("no lone field runs pasted cells together", async ({ page }) => {
  const refuses = async (input, text) => {
    const before = await input.inputValue();
    await paste(input, text);
    await expect(page.getByText("this field takes one value, not 2 cells")).toBeVisible();
    await expect(input).toHaveValue(before);
    await button(page, "Dismiss").click();
  };
  await refuses(page.getByRole("spinbutton", { name: "Line outages" }), "1\t2");
  await open(page, "Diagram");
  await clickBus(page, "5");
  await refuses(field(page, "Load (kW)"), "120\t150");
  await open(page, "Generators");
  await refuses(field(page, "Fixed cost ($)"), "120\r\n150\r\n");
  await open(page, "Buses");
  await refuses(field(page, "Value for the selected rows"), "120\n150");
  await expect(button(page, "Undo")).toBeDisabled();
});

test("a pasted profile becomes the periods, and a block adds steps", async ({ page }) => {
  const shares = Array.from({ length: 24 }, (_, hour) => (54 + 2 * hour) / 100);
  await open(page, "Event");
  for (const text of [shares.join("\t"), `Hour\tkW\n${shares.map((share, hour) => `${hour}:00\t${share * 900}`).join("\n")}`]) {
    const first = field(page, "Load (%) of period 1");
    await paste(first, text);
    await expect(first).toHaveValue("54");
    await expect(first).toBeFocused();
    expect((await saved(page)).event.periods).toEqual(shares.map((load_factor) => ({ hours: 1, load_factor })));
    await button(page, "Undo").click();
    await expect(first).toHaveValue("100");
  }
  await open(page, "Load prices");
  await paste(field(page, "Share (%) of step 4"), "10%\t$4\n15%\t$5.50");
  expect((await saved(page)).demand_response.blocks.slice(3)).toEqual([
    { share: 0.1, price_per_kwh: 4 },
    { share: 0.15, price_per_kwh: 5.5 },
  ]);
});

test("a doubtful number is refused, and a currency beside one is not", async ({ page }) => {
  await open(page, "Generators");
  for (const text of ["30.000", "30,000"]) {
    await type(page, "Fixed cost ($)", text);
    await expect(field(page, "Fixed cost ($)")).toHaveAccessibleDescription(new RegExp(`"${text}" could mean 30000 or 30`));
  }
  await expect(button(page, "Undo")).toBeDisabled();
  for (const text of ["€30000", "30 000 €", "EUR 30000", "£30,000", "30'000"]) {
    await type(page, "Fixed cost ($)", text);
    await expect(field(page, "Fixed cost ($)")).toHaveValue("30000");
  }
  await showView(page, "Trade-offs");
  await page.getByLabel("Vary").selectOption({ index: 2 });
  await page.getByLabel("Values").fill("30.000; 60.000");
  await button(page, "Sweep").click();
  await expect(page.getByRole("alert")).toContainText("could mean 30000 or 30");
});

for (const currency of ["€", "<b>=1+1"]) {
  test(`the currency ${currency} labels every amount, and is kept`, async ({ page, browser }) => {
    const expectLabels = async () => {
      await expect(page.locator(".working")).toHaveCount(0);
      // A published price stays in its own dollars.
      await page.locator(".sourced").evaluateAll((prices) => prices.forEach((price) => price.remove()));
      await expect(page.locator("main")).not.toContainText(/\$|dollar/);
      await expect(page.locator("main b")).toHaveCount(0);
    };
    await openExample(page, "Village (teaching)");
    await open(page, "General");
    await type(page, "Currency", currency);
    await open(page, "Generators");
    await type(page, `Fixed cost (${currency})`, `${currency} 9000`);
    for (const part of ["Generators", "Lines", "Load prices"]) {
      await open(page, part);
      await expectLabels();
    }
    expect(await saved(page)).toMatchObject({ currency, generators: { fixed_cost: 9000 } });

    await showView(page, "Overview");
    await button(page, "Plan").click();
    await expect(button(page, "Stop")).toBeDisabled();
    await expect(page.getByTestId("total-cost")).toContainText(currency);
    for (const tab of ["Summary", "Why", "Switching", "By period", "AC check", "Worst attacks", "Step through"]) {
      await button(page, tab).click();
      await expectLabels();
    }
    await showView(page, "Play the attacker");
    await expect(page.getByTestId("attack-cost")).toContainText(currency);
    await expectLabels();

    await button(page, "Copy link").click();
    await expect(page.getByText("Link copied")).toBeVisible();
    const colleague = await browser.newPage();
    await colleague.goto(await page.evaluate(() => navigator.clipboard.readText()));
    await expect(colleague.getByTestId("attack-cost")).toContainText(currency);
    await colleague.close();
  });
}
