"""PPMd as a filter, so that it is timed like the other peers. -d decompresses."""

import sys

from skipcts.analysis.codecs import ppmd

if __name__ == "__main__":
    convert = ppmd().decompress if "-d" in sys.argv else ppmd().compress
    sys.stdout.buffer.write(convert(sys.stdin.buffer.read()))
