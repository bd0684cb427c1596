"""Runs gzip, xz and skipcts on the same everyday commands, and lists where skipcts alone differs.

In a command, Z is the program, and .z is its suffix; skipcts gets `--rm` where the others remove
the input. Each starts in a folder with the files a and b, and the archive c.z. What is compared is
whether it succeeds, what it prints, whether it complains, and each file's contents, mode, links
and time.
"""

import gzip
import lzma
import os
import re
import shlex
import stat
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import skipcts

TOOLS = {
    "gzip": (".gz", gzip),
    "xz": (".xz", lzma),
    shlex.quote(str(Path(sys.executable).with_name("skipcts"))): (".sct", skipcts),
}
TIME = 10**9
NAMES = ["'x y'", "é", "$'\\xff'", "$'x\\ny'", "./-x", ".x", "x.", "'*'", "x.tar", "$'\\e[31m'"]
LOCALES = ["C", "POSIX", "C.UTF-8", "absent_XX.ISO-8859-1"]
SIGNALS = ["INT", "TERM", "HUP", "XCPU"]
COMMANDS = r"""
Z a; Z -k a; Z --keep a; Z -c a; Z --stdout a; Z --to-stdout a; Z -c a b; Z a b; Z a none b; Z none
Z -1 a; Z -9 a; Z --fast a; Z --best a; Z -9k a; Z -1 -9 a; Z -q a; Z -qq a; Z -f a; Z -- a; Z a -k
Z -d c.z; Z -dk c.z; Z -dc c.z; Z --decompress c.z; Z --uncompress c.z; Z -dc c.z c.z; Z -d -9 c.z
Z -d a; Z -d none.z; Z -t c.z; Z -t a; Z --test c.z; Z -t c.z a; Z c.z; Z -c c.z | Z -d | Z -d
Z -d c; Z -l c.z >/dev/null; Z -l a >/dev/null; Z -v a; Z -dv c.z; Z -tv c.z; Z -k a a; Z a a
Z --help >/dev/null; Z -h >/dev/null; Z -V >/dev/null; Z --version >/dev/null; Z --nonsense a; Z <a
Z - <a; Z -d <c.z; Z -d - <c.z; cat a | Z; cat c.z | Z -d; Z -c a - <b; Z -t <c.z; Z -d <a
Z </dev/null; Z -d </dev/null; Z -t </dev/null; Z -c a >>c.z; Z -c a >/dev/full
Z -dc c.z >/dev/full; Z -c a >&-; Z a >&-; Z a 2>&-; Z a <&-; Z <&-; Z -c /dev/stdin <a
Z -c <(cat a); Z -c /dev/null; ln -s /dev/null n && Z -f n; Z ''; Z a/; : >e && Z e
: >e.z && Z -d e.z; mkdir d && Z d; mkdir d && Z d a; touch a.z && Z a; touch a.z && Z -f a
touch c && Z -d c.z; touch c && Z -df c.z; mkdir a.z && Z -f a; ln -s a l && Z l
ln -s a l && Z -c l; ln -s a l && Z -f l; ln -s none l && Z l; ln a h && Z h; ln a h && Z -f h
ln -s b a.z && Z a; ln -s b a.z && Z -f a; ln -s none a.z && Z a; ln -s l l && Z l
chmod 400 a && Z a; chmod 755 a && Z a; chmod 4755 a && Z a; chmod 600 c.z && Z -d c.z
umask 077 && Z a; mkdir d && mv a d && Z d/a; mv c.z .z && Z -d .z; mv c.z c.dat && Z -dc c.dat
mv c.z c.dat && Z -d c.dat; cat c.z c.z | Z -d; head -c 20 c.z >t.z && Z -d t.z
head -c 512 /dev/zero >>c.z && Z -d c.z; echo junk >>c.z && Z -t c.z; Z -dcf a; Z -S .x a
printf x | dd of=c.z bs=1 seek=30 conv=notrunc status=none && Z -d c.z; Z -dc c.z | head -c 1
mv a $(printf %0254d 0) && Z 0*; mv a ./-x && Z -- -x; mv a ./- && Z ./-; ulimit -f 0 && Z a
echo é | iconv -f UTF-8 -t UTF-16 | Z | Z -d; printf 'a\r\n\032b' | Z | Z -d
mkfifo p && (timeout 2 sh -c 'echo x >p' &>/dev/null &) && Z p
"""
CASES = [command for line in COMMANDS.strip().splitlines() for command in line.split("; ")]
CASES += [f"mv a {name} && Z {name} && Z -dk {name}.z" for name in NAMES]
CASES += [f"mv a é$'\\xff' && export LC_ALL={name} && Z -v é* && Z -d é*" for name in LOCALES]
CASES += [
    f"sleep 0.7 | timeout --preserve-status -s {name} 0.5 Z >/dev/null; echo $?" for name in SIGNALS
]
# What marks the commands of each difference, and words from the sentence of docs/cli.md on it.
DOCUMENTED = {
    "Z c.z": "already ends in `.sct` is compressed again",
    "Z -c c.z": "already ends in `.sct` is compressed again",
    "ln -s a l": "Symbolic links are followed",
    "ln a h": "files with other hard links",
    "chmod 4755": "The setuid, setgid and sticky bits",
    "mkfifo": "FIFOs and devices are read",
    "/dev/null n": "FIFOs and devices are read",
    "-S .x": "there is no `-S`",
}


def plain(data, module):
    with suppress(Exception):
        return ("archive of", module.decompress(data)) if data else data
    return "a damaged archive" if data.startswith(module.compress(b"")[:2]) else data


def described(path, module):
    status = path.lstat()
    if not stat.S_ISREG(status.st_mode):
        return stat.filemode(status.st_mode)
    return (
        plain(path.read_bytes(), module),
        status.st_mode,
        status.st_nlink,
        status.st_mtime == TIME,
    )


def outcome(command, program):
    suffix, module = TOOLS[program]
    if module is skipcts and not re.search(r"Z -d?c|stdout", command):
        program += " --rm"
    command = re.sub(r"\bZ\b", program, re.sub(r"\.z\b", suffix, command))
    with tempfile.TemporaryDirectory() as folder:
        files = {"a": b"one\n" * 99, "b": b"two", f"c{suffix}": module.compress(bytes(range(99)))}
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
            os.utime(Path(folder, name), (TIME, TIME))
        options = {"cwd": folder, "capture_output": True, "input": b"", "timeout": 5}
        try:
            done = subprocess.run(["bash", "-c", command], **options)
        except subprocess.TimeoutExpired:
            return {"succeeds": "it waits"}
        left = {p.name.replace(suffix, ".z"): described(p, module) for p in Path(folder).iterdir()}
    seen = {"succeeds": done.returncode == 0, "complains": bool(done.stderr), "files": left}
    return seen | {"prints": plain(done.stdout, module)}


def main():
    manual, faults = " ".join(Path("docs/cli.md").read_text("utf-8").split()), 0
    for command in CASES:
        *theirs, ours = (outcome(command, program) for program in TOOLS)
        odd = [key for key in ours if all(ours[key] != each.get(key) for each in theirs)]
        if odd and not any(mark in command and said in manual for mark, said in DOCUMENTED.items()):
            print(f"{command}: differs in {', '.join(odd)}", flush=True)
            faults += 1
    print(f"{faults} of {len(CASES)} commands differ in a way that is not documented")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
