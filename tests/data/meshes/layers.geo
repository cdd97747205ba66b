// Two level layers in a round cell of 2 m, in a few curved cells.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.6, 1};
Cylinder(2) = {0, 0, 0.6, 0, 0, 0.6, 1};
BooleanFragments{Volume{1, 2}; Delete;}{}
Physical Volume("liquids") = {1, 2};
Physical Surface("zmax") = {Surface In BoundingBox{-2, -2, 1.1, 2, 2, 2}};
Mesh.MeshSizeMin = 1;
Mesh.MeshSizeMax = 1;
