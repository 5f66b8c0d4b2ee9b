// Thieulot's Stokes sphere: a ball in the unit cube, fitted with second-order tetrahedra.
//     gmsh -3 sphere.geo && agca-meshgen import sphere.msh --curved -o mesh.hdf
SetFactory("OpenCASCADE");
radius = 0.123456789;
Box(1) = {0, 0, 0, 1, 1, 1};
Sphere(2) = {0.5, 0.5, 0.5, radius};
BooleanFragments{ Volume{1, 2}; Delete; }{}
Physical Volume("ball") = {2};
Physical Volume("mantle") = {3};

// The flow varies on the scale of the distance from the centre, so the size grows with that.
DefineConstant[ grading = 0.42 ];
Field[1] = MathEval;
Field[1].F = Sprintf("%g * Max(Sqrt((x-0.5)^2 + (y-0.5)^2 + (z-0.5)^2), %g)", grading, radius);
Background Field = 1;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
