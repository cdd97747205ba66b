// A quarter of a cylinder in two layers. Gmsh made each sector-*.msh from it: make.sh tells how.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.5, 1, Pi/2};
Cylinder(2) = {0, 0, 0.5, 0, 0, 0.5, 1, Pi/2};
Coherence;
e = 1e-4;
Physical Volume("lower part", 1) = {1};
Physical Volume("Upper", 2) = {2};
Physical Volume(7) = {1, 2};
Physical Surface("floor", 1) = Surface In BoundingBox{-e, -e, -e, 2, 2, e};
Physical Surface("lid", 2) = Surface In BoundingBox{-e, -e, 1 - e, 2, 2, 1 + e};
Physical Surface("ends", 3) = {Physical Surface{1}, Physical Surface{2}};
Physical Surface("middle", 4) = Surface In BoundingBox{-e, -e, 0.5 - e, 2, 2, 0.5 + e};
Mesh.MeshSizeMin = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MinimumCirclePoints = 5;
