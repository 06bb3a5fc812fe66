"""The test record tab."""

import json
from pathlib import Path

from playwright.sync_api import expect

from tests.web.visitor import run_in_shell, shown

EXAMPLE = Path(__file__).parents[2] / "examples/records/synthetic-bending.csv"
SIZES = {"Span (mm)": "1800", "Support to load (mm)": "600", "Width (mm)": "200", "Depth (mm)": "100"}
DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def straight_record(header):
    """Up to 30,000 in the first column, which is 2,000 times the second and 4,000 times the third."""
    return "\n".join([header, *(f"{500 * step};{step / 4};{step / 8}" for step in range(61))])


def give_sizes(user):
    for label, text in SIZES.items():
        user.field(label).fill(text)


def test_the_sample_is_fitted_and_its_sizes_do_not_pass_to_the_next_file(visit, server):
    assert server.http.get(f"/web/{EXAMPLE.name}").content == EXAMPLE.read_bytes()
    user = visit("/#record")
    user.button("Try a sample record").click()
    expect(user.results.get_by_role("img")).to_be_visible()
    # The sample was generated with 1.15 kN/mm and noise. Its highest force is 41.99 kN, and M/W = F/2 a / (b h²/6).
    assert abs(user.tile("Slope, global") / 1.15 - 1) < 0.02
    assert user.tile("Bending strength") == shown(41990 / 2 * 600 / (200 * 100**2 / 6))
    expect(user.results.get_by_role("table", name="Predictions")).to_contain_text("Gamma")

    user.open_tab("Layup")
    user.page.evaluate(DROP, [["mine.csv", straight_record("Force [N];global [mm];Time [s]")]])
    user.expect_error(user.field("Span (mm)"), "is required")
    give_sizes(user)
    assert user.tile("Slope, global") == 2


def test_an_ambiguous_record_is_settled_at_the_columns_and_copied_as_curl(visit, tmp_path):
    name = """-a 'b' "c";type=x,d $(touch ran) \\ <img src=x onerror=alert(1)> ü.csv"""
    (tmp_path / name).write_text(straight_record("<script>alert(1)</script>;<b>left</b>;right"))
    user = visit("/#record")
    user.allow("status of 400")
    give_sizes(user)
    user.field("File").set_input_files(tmp_path / name)
    columns = user.panel.get_by_role("group", name="Columns", exact=True)
    user.expect_error(columns, "force")
    expect(columns.get_by_role("rowheader").first).to_contain_text("<script>alert(1)</script>")

    user.field("Use of column 1").select_option("time")
    user.field("Use of column 2").select_option("time")
    user.expect_error(user.field("Use of column 2"), "only one column")
    user.field("Use of column 1").select_option("force")
    user.field("Use of column 2").select_option("global")
    expect(user.results).to_contain_text("unit")
    expect(columns.locator(".error")).to_contain_text("unit")
    user.field("Unit of column 1").select_option("N")
    user.field("Unit of column 2").select_option("mm")
    assert user.tile("Slope, global") == 2
    user.field("Use of column 3").select_option("global")
    user.field("Unit of column 3").select_option("cm")
    slope = 0.5 / ((0.25 + 1.25) / 2)
    assert user.tile("Slope, global") == shown(slope)
    expect(user.page.locator("main").locator("script, img, b")).to_have_count(0)

    (specimen,) = json.loads(run_in_shell(user.copy("Evaluation"), tmp_path))["specimens"]
    assert (specimen["name"], specimen["fits"][0]["slope_kn_mm"]) == (name, shown(slope))
    assert json.loads(run_in_shell(user.copy("Columns"), tmp_path))["row_count"] == 61
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_load_cells_supports_and_an_unbroken_specimen_are_settled_on_the_page(visit):
    rows = [f"{step / 4};{step / 4};{0.3 * step:.2f};{0.05 * step:.2f}" for step in [*range(61), *range(59, 0, -1)]]
    header = "Load 1 [kN];Load 2 [kN];Global mid [mm];Global support [mm]"
    user = visit("/#record")
    user.allow("status of 400")
    give_sizes(user)
    user.page.evaluate(DROP, [["rig.csv", "\n".join([header, *rows])]])
    columns = user.panel.get_by_role("group", name="Columns", exact=True)
    user.expect_error(columns, "summed")
    user.field("Use of column 1").select_option("force")
    user.field("Use of column 2").select_option("force")
    user.expect_error(columns, "different parts")
    user.field("Use of column 3").select_option("global")
    user.field("Use of column 4").select_option("global_reference")
    assert (user.tile("Slope, global"), user.tile("Highest force")) == (2, 30)
    expect(user.results).to_contain_text("no strength")
    user.field("Specimen").select_option("broken")
    assert user.tile("Bending strength") == shown(15e3 * 600 / (200 * 100**2 / 6))


def test_what_is_not_one_record_is_refused_at_the_file(visit):
    user = visit("/#record")
    user.allow("status of 400")
    chooser = user.field("File")
    user.button("Try a sample record").click()
    expect(user.results.get_by_role("img")).to_be_visible()
    user.page.evaluate(DROP, [["letter.txt", "Dear colleague,\nthe record follows."]])
    user.expect_error(chooser, "numbers")
    expect(user.field("Use of column 1")).to_have_count(0)
    user.page.evaluate(DROP, [["a.csv", "1"], ["b.csv", "2"]])
    user.expect_error(chooser, "one file at a time")
