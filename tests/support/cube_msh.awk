# Writes the unit cube as an MSH file: n^3 cells of five tetrahedra each, with the inner nodes moved
# at random. Some corners lie in a single tetrahedron. With turn=1 the cube is rotated, by the matrix
# with rows (2, -1, 2) / 3, (2, 2, -1) / 3 and (-1, 2, 2) / 3. With walls=1 its faces x = 0,
# x = 1, y = 0 and so on are the boundaries 1 to 6.
function node(i, j, k) { return 1 + i + (n + 1) * (j + (n + 1) * k) }

function jitter(i) {
    seed = seed * 16807 % 2147483647
    return (i + (i > 0 && i < n) * 0.4 * (seed / 2147483647 - 0.5)) / n
}

# Corner c of the cell, mirrored so that the diagonals of neighbouring cells meet.
function corner(c) {
    return node(i + (c + i) % 2, j + (int(c / 2) + j) % 2, k + (int(c / 4) + k) % 2)
}

# Prints the faces of the tetrahedron t[e + 1] to t[e + 4] that lie on a wall.
function print_walls(e,    wall, step, v, number, found, list) {
    for (wall = 0; wall < 6; wall++) {
        step = (n + 1) ^ int(wall / 2)
        found = 0; list = ""
        for (v = 1; v <= 4; v++) {
            number = corner(t[e + v])
            if (int((number - 1) / step) % (n + 1) == wall % 2 * n) { found++; list = list " " number }
        }
        if (found == 3) print ++count, 2, 2, wall + 1, (wall + 1) list
    }
}

BEGIN {
    seed = 12345
    print "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" (n + 1) ^ 3
    for (k = 0; k <= n; k++) for (j = 0; j <= n; j++) for (i = 0; i <= n; i++) {
        x = jitter(i); y = jitter(j); z = jitter(k)
        if (turn)
            printf "%d %.17g %.17g %.17g\n", node(i, j, k), (2*x - y + 2*z) / 3, (2*x + 2*y - z) / 3, (2*y + 2*z - x) / 3
        else
            printf "%d %.17g %.17g %.17g\n", node(i, j, k), x, y, z
    }
    print "$EndNodes\n$Elements\n" 5 * n ^ 3 + (walls ? 12 * n ^ 2 : 0)
    split("0 1 2 4  3 1 2 7  5 1 4 7  6 2 4 7  1 2 4 7", t, " ")
    for (k = 0; k < n; k++) for (j = 0; j < n; j++) for (i = 0; i < n; i++)
        for (e = 0; e < 20; e += 4) {
            print ++count, 4, 2, 1, 1, corner(t[e + 1]), corner(t[e + 2]), corner(t[e + 3]), corner(t[e + 4])
            if (walls) print_walls(e)
        }
    print "$EndElements"
}
