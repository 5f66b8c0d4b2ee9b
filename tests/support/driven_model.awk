# A random driven model:
#
#     awk -v seed=N -v variant=NAME -v fixtures=FOLDER -f random.awk -f driven_model.awk
#
# It may write model.msh. It prints the options of agca-meshgen, agca-viscosity and agca-solve, a line
# each, and then the matrix that takes a velocity back to the model's own axes and units, as JSON. A
# variant that does not apply to the model prints nothing.
#
# The model is a box, a shell or a quadratic ball, with contrasts up to 1e10. Its walls move or bear
# tractions, its interfaces have relief, and its mesh may be rounded. It is drawn in coordinates X, Y
# and Z of order 1, with the height H, and then placed in random units. The variants are
#
#     whole     the model itself
#     layered   with a flat layer in the density
#     moved     turned, shifted and in other units, as far as its mesh allows
#     weight    with the density alone
#     walls     with the walls' velocities and tractions alone

function real(value) { return sprintf("(%.17g)", value) }
function drawn(low, high) { return sprintf("(%.4f)", uniform(low, high)) }
function signed(size) { return sprintf("(%.3g)", (chance(0.5) ? 1 : -1) * size) }
function wave() { return "sin(" drawn(1, 4) "*X+" drawn(0, 6) ")*cos(" drawn(1, 4) "*Y+" drawn(1, 3) "*Z)" }

# The material ---------------------------------------------------------------------------------------

# Sets P to a point whose height lies between these shares of the model's.
function draw_point(low, high,    c, height, norm) {
    height = uniform(low, high)
    for (c = 1; c <= 3; c++) {
        P[c] = shape == "box" ? uniform(0.05, 0.95) * extent[c] : uniform(-1, 1)
        norm += P[c] ^ 2
    }
    if (shape == "box")
        P[3] = height
    else
        for (c = 1; c <= 3; c++)
            P[c] *= (inner + (1 - inner) * height) / sqrt(norm)
}

function ball() {
    draw_point(0.25, 0.6)
    return sprintf("(X-(%.3f))^2+(Y-(%.3f))^2+(Z-(%.3f))^2<%.3f^2", P[1], P[2], P[3], uniform(0.14, 0.22))
}

function draw_material(    stiff, body, count, amplitude) {
    stiff = sprintf("%.2e", 10 ^ uniform(2, 10))
    viscosity = chance(0.3) ? "exp(" drawn(0, 2) "*(1+" wave() "))" : 1
    density = chance(0.5) ? drawn(10, 50) "*" wave() : 0
    if (chance(0.2)) {
        viscosity = "sin(" drawn(5, 9) "*X+1)*sin(" drawn(5, 9) "*Y+2)*sin(" drawn(5, 9) "*Z+3)>0?" stiff ":" viscosity
        # Rounding would move quadrature points across its jumps, and one stiff element more can
        # weld two fields of the chessboard together.
        digits = "%.17g"
    } else if (chance(0.7))
        viscosity = "H>" drawn(0.7, 0.8) (chance(0.3) ? "&&X<" drawn(0.4, 0.7) : "") "?" stiff ":" viscosity
    for (count = whole(density == 0, 3); count > 0; count--) {
        body = ball()
        density = "(" density ")+(" body "?" signed(uniform(30, 100)) ":0)"
        if (chance(0.6))
            viscosity = body "?" sprintf("%.2e", stiff ^ uniform(0.3, 1)) ":(" viscosity ")"
    }
    if (chance(0.4)) {
        amplitude = 10 ^ uniform(-3.5, -1.5)
        density = density "+(H<" drawn(0.3, 0.65) "+" real(amplitude) "*" wave() "?" real(10 / amplitude) ":0)"
    }
    layer = "(H<" drawn(0.2, 0.9) "?" drawn(300, 3000) ":0)+" drawn(0, 3000) "*(2-H)"
}

# The walls ------------------------------------------------------------------------------------------

# `value` is one formula, or three that are parted by semicolons.
function wall(name, kind, value) {
    wall_count++
    wall_name[wall_count] = name
    wall_kind[wall_count] = kind
    wall_value[wall_count] = value
}

function held_wall(name) { wall(name, chance(0.6) ? "free-slip" : "no-slip") }
function speed() { return signed(10 ^ uniform(-1.5, 1)) }

# Boundaries 1 to 6 lie at X = 0, at the largest X, at Y = 0, and so on.
function draw_box_walls(    top, side, is_open, inflow) {
    top = uniform(0, 1)
    relief = top < 0.45 && chance(0.4) ? 10 ^ uniform(-3, -1.5) : 0
    takes_layer = !relief
    for (side = 3; side <= 4; side++)
        if (chance(0.2)) {
            wall(side, "lithostatic")
            is_open = 1
        } else
            held_wall(side)
    inflow = speed()
    if (chance(0.2)) {
        held_wall(1)
        wall(2, "traction", drawn(-30, 30) "*Z;" drawn(-10, 10) ";0")
        takes_layer = 0
    } else if (chance(0.5) && (top < 0.45 || is_open)) {
        wall(1, "free-slip")
        wall(2, "normal-velocity", inflow (chance(0.5) ? "*Z" : ""))
    } else if (chance(0.3) && !relief) {
        wall(1, "normal-velocity", "-" inflow)
        wall(2, "normal-velocity", inflow)
    } else {
        held_wall(1)
        held_wall(2)
    }
    wall(5, is_open || chance(0.3) ? "no-slip" : "free-slip")
    if (top < 0.3)
        wall(6, "open")
    else if (top < 0.45)
        wall(6, "traction", drawn(-20, 20) "*sin(3*X);0;" drawn(-20, 20) "*cos(2*Y)")
    else if (top < 0.9)
        wall(6, "velocity", speed() "*sin(pi*X/" extent[1] ");0;0")
    else
        held_wall(6)
}

function draw_round_walls(    top, name, size) {
    name = shape == "shell" ? "outer" : "all"
    top = uniform(0, shape == "shell" ? 1 : 0.6)
    takes_layer = 1
    if (shape == "shell")
        wall("inner", top < 0.6 && chance(0.5) ? "free-slip" : "no-slip")
    size = speed()
    if (top < 0.6)
        wall(name, "velocity", "-" size "*Y*Z;" size "*X*Z;0")
    else if (top < 0.8)
        wall(name, "traction", "-X/R*" (size = "(" drawn(0, 1e4) "+" drawn(0, 30) "*X*Y)") ";-Y/R*" size ";-Z/R*" size)
    else
        wall(name, chance(0.5) ? "open" : "free-slip")
}

# The frame: x = length_unit (turn X + shift) --------------------------------------------------------

function draw_frame(    q, c, d, norm, turns) {
    length_unit = 10 ^ uniform(-6, 7)
    viscosity_unit = 10 ^ uniform(-6, 15)
    speed_unit = 10 ^ uniform(-12, 2)
    gravity = 10 ^ uniform(-1, 2)
    turns = shape != "shell" && (variant == "moved" && frames_drawn || chance(0.4))
    for (c = 0; c <= 3; c++)
        norm += (q[c] = c == 0 ? 1 : turns * uniform(-2, 2)) ^ 2
    for (c = 1; c <= 3; c++) {
        shift[c] = (shape == "box") * turns * uniform(-2, 2)
        for (d = 1; d <= 3; d++)
            turn[c, d] = 2 * (q[c] * q[d] + (c == d ? 1 : (d == c % 3 + 1 ? -1 : 1) * q[6 - c - d])) / norm - (c == d)
    }
    frames_drawn++
}

function placed(point, c) {
    return length_unit * (turn[c, 1] * point[1] + turn[c, 2] * point[2] + turn[c, 3] * point[3] + shift[c])
}

# A formula of X, Y, Z, R and H, as one of x, y and z.
function in_frame(formula,    own, c, d, axis) {
    gsub(/H/, shape == "box" ? "Z" : "((R-" inner ")/" 1 - inner ")", formula)
    gsub(/R/, "(r/" real(length_unit) ")", formula)
    for (d = 1; d <= 3; d++) {
        axis = ""
        for (c = 1; c <= 3; c++)
            if (turn[c, d])
                axis = axis (axis ? "+" : "") real(turn[c, d]) "*(" substr("xyz", c, 1) "/" real(length_unit) "-" real(shift[c]) ")"
        gsub(substr("XYZ", d, 1), "(" axis ")", formula)
    }
    return formula
}

function in_unit(value, unit,    own, c, d, result) {
    if (split(value, own, ";") == 1)
        return real(unit) "*(" in_frame(value) ")"
    for (c = 1; c <= 3; c++)
        for (d = 1; d <= 3; d++)
            result = result (d > 1 ? "+" : c > 1 ? "," : "") real(unit * turn[c, d]) "*(" in_frame(own[d]) ")"
    return result
}

# The mesh -------------------------------------------------------------------------------------------

function print_node(number, point) {
    printf("%d " digits " " digits " " digits "\n", number, placed(point, 1), placed(point, 2), placed(point, 3)) > MSH
}

# Uneven spacings keep edges from having one length, among which rounding would choose.
function draw_cells(    c, i) {
    for (c = 1; c <= 3; c++) {
        cells[c] = c == 1 ? whole(2, 3) : 2
        extent[c] = c == 3 ? 1 : sprintf("%.2f", cells[c] / 2 * uniform(0.8, 1.25))
        for (i = 0; i <= cells[c]; i++)
            plane[c, i] = extent[c] * (i + (i % cells[c] > 0) * uniform(-0.1, 0.1)) / cells[c]
        stride[c] = c == 1 ? 1 : stride[c - 1] * (cells[c - 1] + 1)
    }
}

function index_of(node, c) { return int(node / stride[c]) % (cells[c] + 1) }

function write_box(    nodes, node, point, c, a, b, last, list, count) {
    nodes = stride[3] * (cells[3] + 1)
    print "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" nodes > MSH
    for (node = 0; node < nodes; node++) {
        for (c = 1; c <= 3; c++)
            point[c] = plane[c, index_of(node, c)]
        point[3] *= 1 + relief * cos(3 * point[1] + point[2])
        print_node(node + 1, point)
    }
    # Each cell has six tetrahedra, one for each order a, b, c of the axes.
    for (node = 0; node < nodes; node++)
        for (a = 1; a <= 3; a++)
            for (b = 1; b <= 3; b++) {
                c = 6 - a - b
                if (a == b || index_of(node, 1) == cells[1] || index_of(node, 2) == cells[2] || index_of(node, 3) == cells[3])
                    continue
                middle = (node + 1 + stride[a]) " " (node + 1 + stride[a] + stride[b])
                last = node + 1 + stride[1] + stride[2] + stride[3]
                list = list (++count) " 4 2 1 1 " (node + 1) " " middle " " last "\n"
                if (index_of(node, c) == 0)
                    list = list (++count) " 2 2 " (2 * c - 1) " 1 " (node + 1) " " middle "\n"
                if (index_of(node, a) == cells[a] - 1)
                    list = list (++count) " 2 2 " (2 * a) " 1 " middle " " last "\n"
            }
    print "$EndNodes\n$Elements\n" count "\n" list "$EndElements" > MSH
}

function write_ball(    line, word, in_nodes, point, c) {
    while ((getline line < (fixtures "/version-2/quadratic-ball.msh")) > 0) {
        if (line ~ /^\$/)
            in_nodes = line == "$Nodes"
        if (in_nodes && split(line, word, " ") == 4) {
            for (c = 1; c <= 3; c++)
                point[c] = word[c + 1]
            print_node(word[1], point)
        } else
            print line > MSH
    }
}

function mesh_options() {
    if (shape == "shell")
        return sprintf("shell --curved --layers 1 --radii %.17g,%.17g", inner * length_unit, length_unit)
    if (shape == "box")
        write_box()
    else
        write_ball()
    close(MSH)
    return "import " MSH (shape == "ball" ? " --curved" : "")
}

# The options ----------------------------------------------------------------------------------------

function solve_options(    stress_unit, w, value, options, p, point, c) {
    stress_unit = viscosity_unit * speed_unit / length_unit
    value = variant == "walls" ? 0 : variant == "layered" ? density "+" layer : density
    options = "--density " in_unit(value, stress_unit / length_unit / gravity) " --gravity "
    options = options (shape == "box" ? in_unit("0;0;-1", gravity) : "radial:" in_unit("R", gravity))
    for (w = 1; w <= wall_count; w++) {
        options = options " --bc " wall_name[w] "=" wall_kind[w]
        if (wall_value[w] != "")
            options = options ":" in_unit(wall_value[w], (variant != "weight") * (wall_kind[w] == "traction" ? stress_unit : speed_unit))
    }
    for (p = 1; p <= PROBES; p++) {
        for (c = 1; c <= 3; c++)
            point[c] = probe[p, c]
        options = options sprintf(" --probe %.17g,%.17g,%.17g", placed(point, 1), placed(point, 2), placed(point, 3))
    }
    return options
}

function matrix_back(    c, d, text) {
    for (d = 1; d <= 3; d++)
        for (c = 1; c <= 3; c++)
            text = text sprintf("%s%.17g", c > 1 ? "," : d > 1 ? "],[" : "[[", turn[c, d] / speed_unit)
    return text "]]"
}

BEGIN {
    MSH = "model.msh"
    PROBES = 200
    seed_generator(seed)
    shape = chance(0.7) ? "box" : chance(0.6) ? "shell" : "ball"
    inner = shape == "shell" ? 0.5 : 0
    digits = chance(0.6) ? "%.17g" : chance(0.5) ? "%.7g" : "%.6g"
    draw_cells()
    draw_material()
    if (shape == "box")
        draw_box_walls()
    else
        draw_round_walls()
    for (p = 1; p <= PROBES; p++) {
        draw_point(0.03, 0.95)
        for (c = 1; c <= 3; c++)
            probe[p, c] = P[c]
    }
    draw_frame()
    if (variant == "moved")
        draw_frame()
    if (variant == "layered" && !takes_layer)
        exit

    print mesh_options()
    print "--level " (shape == "shell" ? 2 : 3) " --expr " in_unit(viscosity, viscosity_unit)
    print solve_options()
    print matrix_back()
}
