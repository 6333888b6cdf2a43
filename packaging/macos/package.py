"""The macOS disk image. PyInstaller has already signed the application, if there is an identity."""

import os

from comder_gui import APP_NAME
from product import BUNDLE, WORK, package_path, run


def package() -> None:
    image, content = package_path(".dmg"), WORK / "image"
    content.mkdir()
    run("ditto", BUNDLE, content / BUNDLE.name)  # a plain copy would break the signature
    (content / "Applications").symlink_to("/Applications")
    run("hdiutil", "create", "-volname", APP_NAME, "-srcfolder", content, "-format", "UDZO", image)
    if identity := os.environ.get("MACOS_SIGNING_IDENTITY"):
        run("codesign", "--sign", identity, "--timestamp", image)
    if identity and (apple_id := os.environ.get("APPLE_ID")):
        team, password = os.environ["APPLE_TEAM_ID"], os.environ["APPLE_APP_PASSWORD"]
        account = "--apple-id", apple_id, "--team-id", team, "--password", password
        run("xcrun", "notarytool", "submit", image, *account, "--wait")
        run("xcrun", "stapler", "staple", image)  # fails unless it was accepted
