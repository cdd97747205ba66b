// A round cell with a metal under a salt, in metres. Its mesh is made by: gmsh -3 two-liquid-cell.geo
SetFactory("OpenCASCADE");
radius = 0.05;
depth = 0.03;
Cylinder(1) = {0, 0, 0, 0, 0, depth, radius};
Cylinder(2) = {0, 0, depth, 0, 0, depth, radius};
Disk(100) = {0, 0, 2*depth, radius/2};
BooleanFragments{Volume{1, 2}; Delete;}{Surface{100}; Delete;}
e = 1e-4;
r = radius + e;
floor() = Surface In BoundingBox{-r, -r, -e, r, r, e};
anode() = Surface In BoundingBox{-r/2 - e, -r/2 - e, 2*depth - e, r/2 + e, r/2 + e, 2*depth + e};
casing() = Abs(CombinedBoundary{Volume{1, 2};});
casing() -= {floor(), anode()};
Physical Volume("metal", 1) = {1};
Physical Volume("salt", 2) = {2};
Physical Surface("cathode", 3) = {floor()};
Physical Surface("anode", 4) = {anode()};
Physical Surface("casing", 5) = {casing()};
Mesh.MeshSizeMax = 0.022;
Mesh.ElementOrder = 2;
Mesh.MshFileVersion = 4.1;
