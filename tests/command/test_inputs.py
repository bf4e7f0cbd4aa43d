"""Workbooks, packed files, totals, headings, and MPS as other programs write it."""

import gzip
import json
import struct
import unittest

import workbooks
from harness import InFolder
from workbooks import Raw

ITEMS = [["north", 120, 3.5], ["south", 45, 2.25], ["east", 310, 8], ["west", 77, 1.5]]
MPS = """OBJSENSE
 MAX
NAME Mining_plan
ROWS
 N gain
 L cap
COLUMNS
 M 'MARKER' 'INTORG'
 x gain 3 cap 1
 M 'MARKER' 'INTEND'
 y gain 1 cap 1
RHS
 R cap 5
ENDATA
"""


class Inputs(InFolder):
    def summed(self, file, options="", column="v"):
        """The column's sum, or None after an error, and all that sep said."""
        model = f'table t = "{file}" {options}; minimize (x - 1)^2 + sum(t.{column})'
        result = json.loads(self.sep("-", "--json", given=model).stdout)
        return result["objective"], " ".join(f"{said['message']} {said['help']}" for said in result["diagnostics"])

    def both_ways(self, rows):
        self.write("t.csv", "".join(",".join(map(str, row)) + "\n" for row in rows))
        workbooks.write(self.folder / "t.xlsx", {"S": rows})
        return "t.csv", "t.xlsx"

    def test_a_total_is_named_whatever_its_label_and_place(self):
        for label in ["", "All", "Gesamtergebnis", "合計", "Portfolio"]:
            total = [label, 552, 15.25]
            for rows in ([*ITEMS, total], [total, *ITEMS]):
                for file in self.both_ways([["name", "v", "w"], *rows]):
                    with self.subTest(label=label, file=file, first=rows[0]):
                        self.assertRegex(self.summed(file)[1], f"{label}.*looks like a total.*totals skip")
                        self.assertEqual(self.summed(file, "totals skip")[0], 552)
                        self.assertEqual(self.summed(file, "totals keep"), (1104, ""))

    def test_subtotals_and_their_grand_total_are_left_out(self):
        rows = [["name", "v", "w"], *ITEMS[:2], ["A", 165, 5.75], *ITEMS[2:], ["B", 387, 9.5], ["Total", 552, 15.25]]
        for file in self.both_ways(rows):
            self.assertEqual(self.summed(file, "key name totals skip")[0], 552)
            self.assertEqual(self.summed(file, 'totals "A", "B", "Total"'), (552, ""))
            self.assertIn("no row `C`", self.summed(file, 'totals "C"')[1])

    def test_rows_that_are_no_items_are_found_without_a_word(self):
        items = [["north", 1203, 3.5], ["south", 457, 2.25], ["east", 3101, 8], ["west", 778, 1.5]]
        more = [["hill", 912, 4.75], ["dale", 2269, 6]]
        for rows, cause, total in [
            ([*items, ["Mainland", 5539, 15.25], ["isle", 31, 1]], "Mainland.*looks like a total", 5570),
            ([*items, ["Mainland", 5540, 15.25]], "Mainland.*looks like a total", 5539),
            ([*items, *more, ["A", 4304, 11.5], ["B", 4416, 14.5]], "A.*looks like a total", 8720),
            ([*items, ["* provisional", "", ""]], "looks like a footnote.*totals skip", 5539),
        ]:
            for file in self.both_ways([["name", "v", "w"], *rows]):
                with self.subTest(cause=cause, file=file):
                    self.assertRegex(self.summed(file)[1], cause)
                    self.assertEqual(self.summed(file, "totals skip")[0], total)

    def test_a_place_that_sounds_like_a_total_is_an_item(self):
        for file in self.both_ways([["name", "v", "w"], *ITEMS, ["Grand Junction", 60, 4]]):
            self.assertEqual(self.summed(file, "key name"), (612, ""))

    def test_a_second_header_line_is_named(self):
        for second, cause in ((["", 2023, 2024], "years"), (["", "MW", "EUR"], "units")):
            for file in self.both_ways([["name", "v", "w"], second, *ITEMS]):
                self.assertRegex(self.summed(file)[1], f"second header line, of {cause}.*headers 2")
                self.assertEqual(self.summed(file, "headers 2", f'"v {second[1]}"'), (552, ""))

    def test_sheets_dates_and_formulas(self):
        day = Raw('<c s="1"><v>46482</v></c>')
        plan = [
            ["Plan"],
            [],
            ["day", "v", "bad", "open"],
            [day, Raw("<c><f>2*4</f><v>8</v></c>"), Raw('<c t="e"><v>#N/A</v></c>'), Raw("<c><f>1</f></c>")],
        ]
        workbooks.write(self.folder / "t.xlsx", {"First": [["v"], [1]], "Plan": plan})
        self.assertEqual(self.summed("t.xlsx"), (1, ""))
        self.assertEqual(self.summed("t.xlsx", 'sheet "Plan" key day', 'v["2027-04-05"]'), (8, ""))
        self.assertIn("#N/A", self.summed("t.xlsx", 'sheet "Plan"', "bad")[1])
        self.assertIn("no stored value", self.summed("t.xlsx", 'sheet "Plan"', "open")[1])
        self.assertIn('"First" and "Plan"', self.summed("t.xlsx", 'sheet "Nope"')[1])

    def test_formulas_that_were_never_calculated_draw_a_warning(self):
        stale = Raw("<c><f>2*4</f><v>0</v></c>")
        workbooks.write(self.folder / "t.xlsx", {"S": [["name", "v"], ["a", stale], ["b", stale]]})
        self.assertIn("never calculated", self.summed("t.xlsx")[1])

    def test_packed_files(self):
        packed = gzip.compress(b"v\n3\n") + gzip.compress(b"4\n")
        for content, total, cause in (
            (packed, 7, ""),
            (packed[:-6], None, "t.gz"),
            (packed[:-4] + struct.pack("<I", 2**31), None, "t.gz"),
        ):
            (self.folder / "t.gz").write_bytes(content)
            objective, said = self.summed("t.gz")
            self.assertEqual(objective, total)
            self.assertIn(cause, said)

    def test_mps_with_its_sense_first_and_a_marked_integer(self):
        (self.folder / "m.mps.gz").write_bytes(gzip.compress(MPS.encode()))
        result = json.loads(self.sep("m.mps.gz", "--json").stdout)
        self.assertEqual(result["objective"], 7)
        self.assertIn("0 or 1", result["diagnostics"][0]["message"])

    def test_mps_with_a_semi_continuous_column(self):
        self.write("m.mps", MPS.replace("ENDATA", "BOUNDS\n LO B y 4.5\n SC B y 9\nENDATA"))
        self.assertEqual(json.loads(self.sep("m.mps", "--json").stdout)["objective"], 5)


if __name__ == "__main__":
    unittest.main()
