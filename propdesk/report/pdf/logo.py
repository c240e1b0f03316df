"""The logo, which is kept in the portfolio as a PNG of modest size."""

from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage

from propdesk.portfolio import InputError
from propdesk.portfolio.storage import read_bytes

KINDS = "Pictures (*.png *.jpg *.jpeg *.svg *.bmp *.gif)"

_LONGEST_SIDE = 900


def read_logo(path: Path) -> bytes:
    image = QImage.fromData(read_bytes(path))
    if image.isNull():
        raise InputError(
            f"{path.name} is not a picture that propdesk can read. Save the logo as PNG or JPEG."
        )
    if max(image.width(), image.height()) > _LONGEST_SIDE:
        keep, smooth = (
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        image = image.scaled(_LONGEST_SIDE, _LONGEST_SIDE, keep, smooth)
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def logo_image(png: bytes) -> QImage:
    image = QImage.fromData(png)
    if image.isNull():
        raise InputError(
            "The logo that is saved in the portfolio is damaged. Choose it again under File › "
            "Report options, or give --no-logo."
        )
    return image
