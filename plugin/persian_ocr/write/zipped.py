"""Members of a ZIP file with no date, so that equal input gives equal bytes."""

from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipInfo


def member(name: str) -> ZipInfo:
    info = ZipInfo(name)
    packed = name == "mimetype" or name.endswith((".jpg", ".png"))
    info.compress_type = ZIP_STORED if packed else ZIP_DEFLATED
    info.create_system, info.external_attr = 3, 0o644 << 16
    return info
