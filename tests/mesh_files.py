"""Small mesh files to read."""

import zipfile

import trimesh

BOARD = trimesh.creation.box(bounds=[(0, 0, 0), (100, 40, 2)])
BOSS = trimesh.creation.box(bounds=[(10, 10, 2), (20, 20, 5)])
SIGN = trimesh.util.concatenate([BOARD, BOSS])


def written(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def block(low, high):
    return trimesh.creation.box(bounds=[low, high])


def mesh_xml(mesh, paint=()):
    """`paint` maps triangles' numbers to a slicer's codes."""
    codes = {number: f' paint_color="{code}"' for number, code in dict(paint).items()}
    vertices = "".join('<vertex x="{}" y="{}" z="{}"/>'.format(*vertex) for vertex in mesh.vertices)
    triangles = "".join(
        '<triangle v1="{}" v2="{}" v3="{}"{}/>'.format(*face, codes.get(n, ""))
        for n, face in enumerate(mesh.faces)
    )
    return f"<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>"


def model(resources, build='<item objectid="1"/>', unit="millimeter"):
    return (
        f'<model unit="{unit}" xmlns:p="p"><resources>{resources}</resources><build>{build}</build></model>'
    )


def package(folder, root, more=()):
    link = '<Relationships><Relationship Target="/3D/main.model" Type="x/3dmodel"/></Relationships>'
    with zipfile.ZipFile(folder / "sign.3mf", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in {"_rels/.rels": link, "3D/main.model": root, **dict(more)}.items():
            archive.writestr(name, text)
    return folder / "sign.3mf"


def by_material(solid):
    return {
        (solid.materials[n].name, solid.materials[n].colour): body.volume for n, body in solid.bodies.items()
    }
