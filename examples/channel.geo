// A channel with a round pipe across it. Make channel.msh with: gmsh -2 -format msh22 channel.geo
size = 0.2;
Point(1) = {-2, -1.5, 0, 2 * size};
Point(2) = {4, -1.5, 0, 2 * size};
Point(3) = {4, 1.5, 0, 2 * size};
Point(4) = {-2, 1.5, 0, 2 * size};
Point(5) = {0, 0, 0, size};
Point(6) = {0.5, 0, 0, size};
Point(7) = {-0.5, 0, 0, size};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Circle(5) = {6, 5, 7};
Circle(6) = {7, 5, 6};
Curve Loop(1) = {1:4};
Curve Loop(2) = {5, 6};
Plane Surface(1) = {1, 2};

Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Curve("walls") = {1, 3};
Physical Curve("pipe") = {5, 6};
Physical Surface("water") = {1};
