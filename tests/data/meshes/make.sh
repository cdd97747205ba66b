#!/bin/sh
# Makes the meshes in this folder, with Gmsh 4.8.
set -e
sector() {
    name=$1
    shift
    gmsh -v 1 -3 -order 2 sector.geo -o "sector-$name.msh" "$@"
}
sector 41 -format msh41
sector 41-binary -format msh41 -bin
sector 22 -format msh22
sector 22-binary -format msh22 -bin
sector 41-parametric -format msh41 -save_parametric
sector 22-parametric -format msh22 -save_parametric
sector 41-partitioned -format msh41 -part 2
for order in 1 2 3 4 5; do
    gmsh -v 1 -3 -order $order corner.geo -o corner-$order.msh
done
gmsh -v 1 -3 -order 2 layers.geo -o layers.msh
