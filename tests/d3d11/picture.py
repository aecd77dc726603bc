"""Takes the picture of Dear ImGui's example from an X server's screen, and compares two such pictures.

    picture.py take SCREEN.xwd OUT.png
    picture.py compare A.png B.png
"""

import struct
import sys
import time
import zlib
from collections import Counter
from pathlib import Path

WIDTH, HEIGHT = 1400, 1000
# From the example's source and ImGui's dark style, as 8-bit colours.
CLEAR = bytes([115, 140, 153])
TEXT = bytes([255, 255, 255])
ACTIVE_TITLE = bytes([41, 74, 122])
# The line that gives the frame rate differs from run to run, and its window grows with it.
FRAME_RATE_WINDOW = (range(150, 620), range(170, 380))


def read_screen(path: Path) -> bytes:
    data = path.read_bytes()
    header_size, colors = struct.unpack_from(">I", data, 0)[0], struct.unpack_from(">I", data, 76)[0]
    bgrx = data[header_size + 12 * colors :]
    rgb = bytearray(WIDTH * HEIGHT * 3)
    for channel in range(3):
        rgb[channel::3] = bgrx[2 - channel :: 4]
    return bytes(rgb)


def write_png(path: Path, rgb: bytes) -> None:
    def chunk(kind: bytes, body: bytes) -> bytes:
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    rows = b"".join(b"\0" + rgb[y * WIDTH * 3 : (y + 1) * WIDTH * 3] for y in range(HEIGHT))
    header = struct.pack(">IIBBBBB", WIDTH, HEIGHT, 8, 2, 0, 0, 0)
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))


def read_png(path: Path) -> list[bytes]:
    """Gives the rows of a file from write_png."""
    data = path.read_bytes()
    rows, pitch = zlib.decompress(data[data.index(b"IDAT") + 4 :]), WIDTH * 3 + 1
    return [rows[y * pitch + 1 : (y + 1) * pitch] for y in range(HEIGHT)]


def shows_imgui(rgb: bytes) -> bool:
    if rgb.count(CLEAR) < WIDTH * HEIGHT // 3:
        return False
    counts = Counter(rgb[at : at + 3] for at in range(0, len(rgb), 3))
    return counts[TEXT] > 3000 and counts[ACTIVE_TITLE] > 3000


def take(screen: Path, out: Path) -> bool:
    deadline, seen = time.monotonic() + 60, 0
    # Twice, as windows take their size in the second frame.
    while seen < 2 and time.monotonic() < deadline:
        time.sleep(0.5)
        rgb = read_screen(screen)
        seen += shows_imgui(rgb)
    write_png(out, rgb)
    return seen == 2


def compare(first: Path, second: Path) -> bool:
    columns, rows = FRAME_RATE_WINDOW
    differing = 0
    for y, (a, b) in enumerate(zip(read_png(first), read_png(second), strict=True)):
        if a != b:
            differs = (x for x in range(WIDTH) if a[3 * x : 3 * x + 3] != b[3 * x : 3 * x + 3])
            differing += sum(not (x in columns and y in rows) for x in differs)
    print(f"Dear ImGui: {differing} pixels differ from {second.parent.name}'s, outside the window with the frame rate")
    return differing == 0


if __name__ == "__main__":
    sys.exit(not {"take": take, "compare": compare}[sys.argv[1]](Path(sys.argv[2]), Path(sys.argv[3])))
