"""Old, new, cut and damaged traces, all made from the kept one."""

import random
import struct
import subprocess
import unittest
from typing import Any

from harness import KEPT, TOOL, ToolTest, read_data_url
from trace_file import HEADER, Record, frame, of_kind, read, write

DATA = KEPT.read_bytes()


class ReaderTest(ToolTest):
    def put(self, data: bytes) -> str:
        (self.folder / "it.tptrace").write_bytes(data)
        return "it.tptrace"

    def open(self, data: bytes) -> Any:
        return self.report(self.put(data))["traces"][0]

    def test_version_1_opens(self) -> None:
        """The kept trace is a promise to users: never write it anew."""
        data = self.report(KEPT)
        (trace,) = data["traces"]
        self.assertEqual((trace["program"], trace["profile"]), ("subject", "generic"))
        self.assertEqual([(it["frame"], it["name"]["labels"]) for it in trace["passes"]],
                         [(1, ""), (1, "patch"), (2, "soft sunset")])
        patch = trace["passes"][1]
        self.assertEqual(sum(patch["fragments"]), 50 * 30)
        url = data["pictures"][patch["attachments"][0]["first_picture"]]
        rows = read_data_url(url)
        self.assertEqual((rows[20][9], rows[20][10]), ((51, 102, 153), (102, 204, 255)))
        (finding,) = trace["findings"]
        self.assertEqual((finding["kind"], finding["pass_index"]), ("load-outside-tile", 2))
        shader = finding["shader"]
        self.assertEqual((shader["file"], shader["line"]), ("soften.comp", 26))

    def test_newer_version_is_refused(self) -> None:
        newer = DATA[:8] + struct.pack("<I", 2) + DATA[12:]
        self.refuses("format version 2.*newer tilepipe", "report", self.put(newer))

    def test_additions_are_skipped(self) -> None:
        records = read(DATA, is_old=True)
        for record in of_kind(records, "attachment"):
            record.parts["name"] = b""
        for record in records:
            record.numbers["later"] = 7
            record.parts["later"] = b"later"
        records.insert(1, Record(99, {}, {}))
        self.assertEqual(self.open(write(records)), self.open(DATA))

    def test_cut_record_loses_only_itself(self) -> None:
        records = read(DATA, is_old=True)
        ends = [record.end + offset for record in records[:-1] for offset in (-1, 0, 7)]
        for size in (0, 5, *ends):
            with self.subTest(size):
                trace = self.open(DATA[:size])
                whole = [record for record in records if record.end <= size]
                self.assertEqual(len(trace["passes"]), len(of_kind(whole, "pass")))
                self.assertEqual(sum(len(it["attachments"]) for it in trace["passes"]),
                                 len(of_kind(whole, "attachment")))
                self.assertEqual(len(trace["findings"]), len(of_kind(whole, "finding")))
                self.assertEqual(trace["is_cut"], all(record.end != size for record in whole))

    def test_changed_byte_is_reported(self) -> None:
        start = len(HEADER)
        for record in read(DATA, is_old=True):
            for place in (start, start + 6, record.end - 1):
                data = bytearray(DATA)
                data[place] ^= 0x40
                self.refuses(f"damaged at byte {start}: the checksum", "report", self.put(data))
            start = record.end
        self.assertEqual([path.name for path in self.folder.iterdir()], ["it.tptrace"])

    def test_nonsense_is_reported(self) -> None:
        self.refuses("not a tilepipe trace", "report", self.put(b"\x89PNG and so on"))
        self.refuses("longer than its record", "report", self.put(HEADER + frame(1, b"\xff" * 8)))
        start, first, color, *_ = read(DATA, is_old=True)
        self.refuses("belongs to no pass", "report", self.put(write([start, color])))
        self.refuses("lacks attachments", "report", self.put(write([start, first, first])))
        self.refuses("start record", "report", self.put(write([first])))
        color.parts["texels"] = color.parts["texels"][::-1]
        self.refuses("cannot be unpacked", "report", self.put(write([start, first, color])))

    def test_no_number_crashes_it(self) -> None:
        """The checksums are right, so only the reader's own checks stand in the way."""
        chance = random.Random(1)
        records = read(DATA, is_old=True)
        for record in {record.kind: record for record in records}.values():
            for name, original in list(record.numbers.items()):
                for value in (0, chance.choice((1, 48, 1 << 14, 1 << 32, 1 << 63, (1 << 64) - 1))):
                    record.numbers[name] = value
                    run = subprocess.run([TOOL, "report", self.put(write(records)), "--frames=2",
                                          "--output=it.html"], cwd=self.folder, capture_output=True)
                    self.assertEqual(run.returncode, 2 if b"damaged" in run.stderr else 0,
                                     (record.kind, name, value, run))
                record.numbers[name] = original

    def test_damaged_shader_loses_only_its_listing(self) -> None:
        chance = random.Random(2)
        records = read(DATA, is_old=True)
        (finding,) = of_kind(records, "finding")
        module = finding.parts["module"]
        for _ in range(10):
            place = chance.randrange(len(module) // 4) * 4
            finding.parts["module"] = module[:place] + chance.randbytes(7) + module[place + 8:]
            (shown,) = self.open(write(records))["findings"]
            self.assertIn("imageLoad(scene", shown["shader"]["source_line"])


if __name__ == "__main__":
    unittest.main()
