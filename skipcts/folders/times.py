"""Times to the nanosecond, as a PAX header spells them. tarfile's floats would round them."""

import re
import tarfile

NANOSECONDS = 10**9
PAX_TIME = re.compile(r"(?P<sign>-?)(?P<seconds>[0-9]{1,19})(?:\.(?P<fraction>[0-9]*))?")


def set_mtime(info: tarfile.TarInfo, nanoseconds: int) -> None:
    info.mtime = nanoseconds // NANOSECONDS
    seconds, fraction = divmod(abs(nanoseconds), NANOSECONDS)
    if fraction:
        sign = "-" if nanoseconds < 0 else ""
        info.pax_headers = {"mtime": f"{sign}{seconds}.{fraction:09}".rstrip("0")}


def mtime_of(info: tarfile.TarInfo) -> int:
    found = PAX_TIME.fullmatch(info.pax_headers.get("mtime", ""))
    if not found:
        return int(info.mtime * NANOSECONDS)
    fraction = (found["fraction"] or "")[:9].ljust(9, "0")
    return int(found["sign"] + found["seconds"] + fraction)
