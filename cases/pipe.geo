// A pipe of radius 1 along z. Its mesh is made by: gmsh -3 pipe.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.5, 1};
Physical Volume("fluid", 1) = {1};
Physical Surface("wall", 2) = {1};
Physical Surface("outlet", 3) = {2};
Physical Surface("inlet", 4) = {3};
Mesh.MeshSizeMax = 0.4;
Mesh.ElementOrder = 3;
Mesh.HighOrderOptimize = 0;
Mesh.MshFileVersion = 4.1;
