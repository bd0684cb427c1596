"""The same data, as real tools save it. In each group the first form is the plain one."""

import io
import json
import struct
import subprocess
import tempfile
from functools import cache, partial
from pathlib import Path

import numpy as np
import soundfile
import tifffile
from astropy.io import fits
from PIL import Image
from pydicom import Dataset, FileMetaDataset, uid
from safetensors.numpy import save as safetensors

from bench import modern
from bench.packages import debian, pypi, wheel

RATE = 44_100
TEXT_SIZE = 400_000


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def iconv(data, encoding):
    command = ["iconv", "-f", "UTF-8", "-t", encoding]
    return subprocess.run(command, input=data, capture_output=True, check=True).stdout


def text_forms(text):
    text = text[: text.rindex(b"\n", 0, TEXT_SIZE) + 1]
    windows = text.replace(b"\n", b"\r\n")
    return {
        "UTF-8": text,
        "CRLF": windows,
        "CR": text.replace(b"\n", b"\r"),
        "NEL": text.replace(b"\n", "\x85".encode()),
        "line separators": text.replace(b"\n", "\u2028".encode()),
        "UTF-16, marked, CRLF": iconv(windows, "UTF-16"),
        **{name: iconv(text, name) for name in ("UTF-16LE", "UTF-16BE", "UTF-32", "UTF-32BE")},
    }


@cache
def song():
    """Over three minutes of music in stereo, as floats."""
    samples, _ = soundfile.read(modern.one(debian("frozen-bubble-data"), "introzik.ogg"))
    return samples * 0.8


def sndfile(samples, format, subtype, endian="FILE"):
    return written(lambda file: soundfile.write(file, samples, RATE, subtype, endian, format))


def sox(wav, name, *options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.wav").write_bytes(wav)
        subprocess.run(["sox", "-D", "in.wav", *options, name], cwd=folder, check=True)
        return Path(folder, name).read_bytes()


def with_chunk(wav, name, contents):
    """Before the format, as studio software puts it."""
    chunk = name + struct.pack("<I", len(contents)) + contents
    return b"RIFF" + struct.pack("<I", len(wav) + len(chunk) - 8) + b"WAVE" + chunk + wav[12:]


def sound_forms(bits, channels):
    subtype, start = f"PCM_{bits}", 30 * RATE
    count = 2 * RATE * 2 // channels
    parts = [song()[start + 20 * RATE * n :][:count] for n in range(-(-channels // 2))]
    wav = sndfile(np.hstack(parts)[:, :channels], "WAV", subtype)
    whole, _ = soundfile.read(io.BytesIO(wav), dtype="int32")
    floats = whole / 2**31
    return {
        "WAV": wav,
        "WAV with JUNK": with_chunk(wav, b"JUNK", bytes(28)),
        "WAV with bext": with_chunk(wav, b"bext", b"Take 1".ljust(6002, b"\0")),
        "AIFF by sox": sox(wav, "a.aiff"),
        "AU by sox": sox(wav, "a.au"),
        "raw big-endian by sox": sox(wav, "a.raw", "-B"),
        "32-bit WAV by sox": sox(wav, "a.wav", "-b", "32"),
        **{name: sndfile(whole, name, subtype) for name in ("CAF", "W64", "RF64", "WAVEX")},
        "big-endian WAV": sndfile(whole, "WAV", subtype, "BIG"),
        "floats in an extensible WAV": sndfile(floats, "WAVEX", "FLOAT"),
        "floats in AIFF": sndfile(floats, "AIFF", "FLOAT"),
    }


def float_sound_forms():
    samples = song()[60 * RATE : 62 * RATE]
    return {
        name: sndfile(samples, name, "FLOAT") for name in ("WAV", "WAVEX", "AIFF", "CAF", "RAW")
    }


def dicom(pixels):
    image = Dataset()
    image.file_meta = FileMetaDataset()
    image.file_meta.TransferSyntaxUID = uid.ExplicitVRLittleEndian
    image.SOPClassUID, image.SOPInstanceUID = uid.SecondaryCaptureImageStorage, "1.2.3"
    colour = "RGB" if pixels.ndim == 3 else "MONOCHROME2"
    image.set_pixel_data(pixels, colour, 8 * pixels.itemsize, generate_instance_uid=False)
    return written(partial(image.save_as, enforce_file_format=True))


def array_forms(array):
    return {
        "npy": modern.npy(array),
        "big-endian npy": modern.npy(array.astype(array.dtype.newbyteorder(">"))),
        "raw": array.tobytes(),
        "safetensors": safetensors({"values": np.ascontiguousarray(array)}),
        "FITS": written(fits.PrimaryHDU(array).writeto),
    }


def grid_forms(grid):
    forms = array_forms(grid)
    for name, order in (("TIFF", "<"), ("big-endian TIFF", ">")):
        forms[name] = written(
            lambda file, order=order: tifffile.imwrite(file, grid, byteorder=order)
        )
    return forms | ({"DICOM": dicom(grid)} if grid.dtype.kind in "iu" else {})


def picture_forms(name, columns):
    image = Image.open(modern.one(pypi("scikit-image"), name))
    image = image.crop((0, 0, columns, image.height))
    pixels = np.asarray(image)
    forms = {
        format: written(partial(image.save, format=format))
        for format in ("PPM", "BMP", "TIFF", "TGA", "SGI")
    }
    forms |= {"npy": modern.npy(pixels), "raw": pixels.tobytes(), "DICOM": dicom(pixels)}
    if pixels.ndim == 3:
        planes = np.ascontiguousarray(pixels.transpose(2, 0, 1))
        forms["planar npy"] = modern.npy(planes)
        forms["FITS"] = written(fits.PrimaryHDU(planes).writeto)
    return forms


def step_forms(counts):
    return {
        "counts": modern.npy(counts.astype("i8")),
        "times pi / 180": modern.npy(np.deg2rad(counts.astype("f8"))),
        "times pi, over 180": modern.npy(counts * np.pi / 180),
        "thirds": modern.npy(counts / 3),
        "with an offset": modern.npy(counts * 0.0123456789 + 273.15),
        "singles": modern.npy(counts.astype("f4") * np.float32(0.0371)),
        "singles with an offset": modern.npy((counts * 0.00917 - 40.3).astype("f4")),
        "without a header": (counts / 4096).astype(">f4").tobytes(),
    }


def elevation():
    return np.load(modern.SAMPLES / "jacksboro_fault_dem.npz")["elevation"]


def speech():
    return np.frombuffer(modern.HELD_OUT["voice.wav"]()[44:200_044], "<i2")


GROUPS = {
    "table": lambda: text_forms(modern.TUNING["weather.csv"]()),
    "English": lambda: text_forms(modern.joined(debian("python3.11-doc"), "**/howto/*.rst.txt")),
    "Russian": lambda: text_forms(modern.joined(debian("fortunes-ru"), "**/ru/[a-c]*.u8")),
    "Chinese": lambda: text_forms(modern.one(debian("fortunes-zh"), "tang300").read_bytes()),
    "16-bit stereo": partial(sound_forms, 16, 2),
    "24-bit stereo": partial(sound_forms, 24, 2),
    "16-bit mono": partial(sound_forms, 16, 1),
    "24-bit surround": partial(sound_forms, 24, 6),
    "float stereo": float_sound_forms,
    "colour photograph": partial(picture_forms, "astronaut.png", 509),
    "another photograph": partial(picture_forms, "coffee.png", 598),
    "grey photograph": partial(picture_forms, "camera.png", 511),
    "elevations": lambda: grid_forms(elevation()),
    "float grid": lambda: grid_forms(np.sqrt(elevation().astype("f4"))),
    "signal": lambda: array_forms(np.fromfile(modern.SAMPLES / "eeg.dat", "<f8").reshape(-1, 4)),
    "weights": lambda: array_forms(
        np.random.default_rng(0).normal(0, 0.02, (256, 384)).astype("f4")
    ),
    "stepped grid": lambda: step_forms(elevation()),
    "stepped series": lambda: step_forms(speech()),
}


def library(package, platform, name):
    return lambda: modern.one(wheel(package, platform), name).read_bytes()


def regex(platform):
    return library("regex==2025.11.3", platform, "_regex.c*")


def zstandard(platform):
    return library("zstandard==0.25.0", platform, "backend_c.*")


PROGRAMS_32 = {
    "libc-i386.so": lambda: modern.one(debian("libc6-i386"), "libc.so.6").read_bytes(),
    "libm-i386.so": lambda: modern.one(debian("libc6-i386"), "libm.so.6").read_bytes(),
    "regex-win32.pyd": regex("win32"),
    "zstandard-win32.pyd": zstandard("win32"),
}
OTHER_PROGRAMS = {
    f"{make.__name__}-{platform}": make(platform)
    for make in (regex, zstandard)
    for platform in ("win_amd64", "win_arm64", "macosx_11_0_x86_64", "macosx_11_0_arm64")
}


def _planes():
    return modern.flights("planes.csv")


def _flights():
    return modern.flights()[:6000]


RECORDS = {
    "counter.txt": lambda: b"n\n" + b"".join(b"%d\n" % n for n in range(1, 300_001)),
    "short counter.txt": lambda: b"".join(b"%d\n" % n for n in range(5000, 25_000)),
    "planes.xml": lambda: _planes().to_xml(parser="etree").encode(),
    "flights.xml": lambda: _flights().to_xml(parser="etree").encode(),
    "planes.json": lambda: json.dumps(_planes().to_dict("records"), indent=2).encode(),
    "flights.json": lambda: json.dumps(_flights().to_dict("records"), indent=4).encode(),
    "flights.txt": lambda: _flights().to_string().encode(),
    "languages.xml": lambda: modern.one(debian("iso-codes"), "iso_639-3.xml").read_bytes(),
    "languages.json": lambda: modern.one(debian("iso-codes"), "iso_639-3.json").read_bytes(),
}
