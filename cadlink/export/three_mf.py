"""3MF files with named, manifold objects."""

import zipfile
from pathlib import Path
from xml.sax.saxutils import quoteattr

import trimesh

from cadlink.export.names import printable
from cadlink.export.packing import Plate

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_MODEL = "3D/3dmodel.model"
_CONTENT_TYPES = (
    '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>'
)
_RELATIONSHIPS = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    f'<Relationship Target="/{_MODEL}" Id="model" '
    'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
)


def write_3mf(plate: Plate, meshes: dict[str, trimesh.Trimesh], path: Path) -> None:
    """Each part is one object, and each copy one build item, which a slicer shows as an instance."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(name for name, _ in plate), 1)}
    objects = "".join(_object(number, name, meshes[name]) for name, number in numbers.items())
    items = "".join(
        f'<item objectid="{numbers[name]}" transform="{" ".join(f"{v:.8f}" for v in place[:3].T.ravel())}"/>\n'
        for name, place in plate
    )
    model = (
        '<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">\n'
        f"<resources>\n{objects}</resources>\n<build>\n{items}</build>\n</model>\n"
    )
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in (("[Content_Types].xml", _CONTENT_TYPES), ("_rels/.rels", _RELATIONSHIPS), (_MODEL, model)):
            archive.writestr(zipfile.ZipInfo(name), _XML + text, zipfile.ZIP_DEFLATED)


def _object(number: int, name: str, mesh: trimesh.Trimesh) -> str:
    vertices = "".join(f'<vertex x="{x:.6f}" y="{y:.6f}" z="{z:.6f}"/>\n' for x, y, z in mesh.vertices.tolist())
    triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>\n' for a, b, c in mesh.faces.tolist())
    return (
        f'<object id="{number}" type="model" name={quoteattr(printable(name))}><mesh>\n'
        f"<vertices>\n{vertices}</vertices>\n<triangles>\n{triangles}</triangles>\n</mesh></object>\n"
    )
