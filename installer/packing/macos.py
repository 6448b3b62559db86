"""Builds the app for macOS, in a disk image."""

import os
import platform
import plistlib
from pathlib import Path

from packing.icon import save_icon
from packing.licences import licences
from packing.project import INSTALLER, NAME, BuildJob, run, tool, version, write
from packing.runtime import OLDEST_MACOS, add_product, bundle_python, compile_bytecode

BUNDLE_ID = f"org.{NAME}"


def build(job: BuildJob) -> Path:
    codesign = tool("codesign", "Build it on a Mac that has Xcode's command line tools.")
    app = job.work / "image" / f"{NAME}.app"
    make_shell(app)
    processor = platform.machine().replace("arm64", "aarch64")
    runtime = bundle_python(job, app / "Contents/Resources/python", "macos", processor)
    add_product(job, runtime)
    compile_bytecode(runtime.folder / "bin/python3", runtime.folder / "lib")
    write(app / "Contents/Resources/Licences.txt", licences(runtime))
    # Ad hoc: it gives the app an identity to hold permissions, but does not satisfy Gatekeeper.
    run(codesign, "--force", "--sign", "-", app)
    run(codesign, "--verify", "--strict", app)
    (app.parent / "Applications").symlink_to("/Applications")
    image = job.out / f"{NAME}-{version()}-{platform.machine()}.dmg"
    form = "UDRO" if job.quick else "ULMO"
    run("hdiutil", "create", "-ov", "-fs", "HFS+", "-format", form, "-volname", NAME, "-srcfolder", app.parent, image)
    return image


def make_shell(app: Path) -> None:
    """Makes all of the app bundle but its Python."""
    contents = app / "Contents"
    (contents / "MacOS").mkdir(parents=True)
    run(
        *(tool("cc", "Run: xcode-select --install"), "-O2", "-Wall", "-Wextra"),
        *("-o", contents / "MacOS" / NAME, INSTALLER / "macos/launcher.c"),
        environment=os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS},
    )
    save_icon(contents / "Resources" / f"{NAME}.icns", 1024)
    description = {
        "CFBundleExecutable": NAME,
        "CFBundleIconFile": f"{NAME}.icns",
        "CFBundleIdentifier": BUNDLE_ID,
        "CFBundleInfoDictionaryVersion": "6.0",
        "CFBundleName": NAME,
        "CFBundlePackageType": "APPL",
        "CFBundleShortVersionString": version(),
        "CFBundleVersion": version(),
        "LSMinimumSystemVersion": OLDEST_MACOS,
        "LSUIElement": True,  # it lives in the menu bar, not the Dock
        "NSBluetoothAlwaysUsageDescription": "Eye control receives the signal of a wireless EEG headset.",
        "NSHighResolutionCapable": True,
        "NSLocalNetworkUsageDescription": "Eye control looks for an EEG amplifier that streams through LSL.",
    }
    (contents / "Info.plist").write_bytes(plistlib.dumps(description))
