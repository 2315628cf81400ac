"""Reads exported files with other people's readers."""

import csv
from functools import reduce

import ezdxf
import lib3mf
import shapely
import svgelements


def svg_layers(path):
    """The runs of points in each layer, in millimetres with y up, each with whether it is closed."""
    drawing = svgelements.SVG.parse(str(path), ppi=25.4)
    layers = {}
    for group in drawing.select(lambda element: isinstance(element, svgelements.Group) and element.id):
        paths = group.select(lambda element: isinstance(element, svgelements.Path))
        layers[group.id] = [
            ([(s.end.x, drawing.height - s.end.y) for s in run], isinstance(run[-1], svgelements.Close))
            for path in paths
            for run in map(list, path.as_subpaths())
        ]
    return layers


def dxf_layers(path):
    """The same of a DXF file, which must be in millimetres and pass the audit."""
    document = ezdxf.readfile(path)
    audit = document.audit()
    assert not audit.errors and not audit.fixes and document.units == ezdxf.units.MM
    layers = {}
    for line in document.modelspace():
        assert line.dxf.layer in document.layers
        layers.setdefault(line.dxf.layer.lower(), []).append((list(line.vertices()), line.closed))
    return layers


LAYERS = {"svg": svg_layers, "dxf": dxf_layers}


def cut_shape(path):
    """What falls out of the sheet."""
    runs = LAYERS[path.suffix[1:]](path)["cut"]
    assert all(closed for _, closed in runs)
    return reduce(shapely.symmetric_difference, [shapely.Polygon(points) for points, _ in runs])


def three_mf_objects(path):
    """Each object's name, vertices and triangles. It must be in millimetres, and read without warning."""
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert reader.GetWarningCount() == 0 and model.GetUnit() == lib3mf.ModelUnit.MilliMeter
    found, meshes = [], model.GetMeshObjects()
    while meshes.MoveNext():
        mesh = meshes.GetCurrentMeshObject()
        assert mesh.IsManifoldAndOriented()
        vertices = [tuple(vertex.Coordinates) for vertex in mesh.GetVertices()]
        found.append((mesh.GetName(), vertices, [tuple(face.Indices) for face in mesh.GetTriangleIndices()]))
    return found


def three_mf_items(path):
    """For each build item: its object's name, the names of its parts, and how far it is moved."""
    model = lib3mf.get_wrapper().CreateModel()
    model.QueryReader("3mf").ReadFromFile(str(path))
    found, items = [], model.GetBuildItems()
    while items.MoveNext():
        whole, parts = items.GetCurrent().GetObjectResource(), []
        if whole.IsComponentsObject():
            components = map(whole.GetComponent, range(whole.GetComponentCount()))
            parts = [component.GetObjectResource().GetName() for component in components]
        found.append((whole.GetName(), parts, tuple(items.GetCurrent().GetObjectTransform().Fields[3])))
    return found


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
