# A random regional model in SI units: awk -v seed=N -f random.awk -f regional_model.awk
#
# It prints the options of agca-meshgen, agca-viscosity and agca-solve, a line each. No option holds
# a blank. The model has a mantle, and by chance layers, plates, air, a slab, weak zones, plumes and
# stiff blocks, whose sizes take no notice of the grid. Odd seeds are on level 3, even ones on 4.

function km(low, high) { return 1000 * int(uniform(low, high)) }
function power(low, high) { return sprintf("%.2e", 10 ^ uniform(low, high)) }

# Each feature lies over the earlier ones.
function paint(where, eta, rho) {
    viscosity = where "?" eta ":(" viscosity ")"
    if (rho != "")
        density = where "?" rho ":(" density ")"
}

function between(low, high) { return "(z>" low "&&z<" high ")" }

# The squared distance from a random point below the plates, over the squared radius.
function ball(radius,    x, y, z) {
    x = int(uniform(0.1, 0.9) * lx)
    y = int(uniform(0.1, 0.9) * ly)
    z = int(uniform(0.15, 0.7) * lz)
    axis = "((x-" x ")^2+(y-" y ")^2)/" radius "^2"
    centre_z = z
    return "(" axis "+(z-" z ")^2/" radius "^2)"
}

# A sheet that dips from the trench at the surface.
function sheet(offset, thickness, bottom) {
    return sprintf("(z>%d&&z<%d&&abs((x-%d)*%.4f-(%d-z)*%.4f-(%d))<%d)", bottom, surface, trench,
                   sin(dip), surface, cos(dip), offset, thickness / 2)
}

function choose_box(    nx, ny) {
    nx = whole(2, 4)
    ny = whole(1, 2)
    lz = km(600, 1000)
    lx = int(nx * lz / 2 * uniform(0.8, 1.6))
    ly = int(ny * lz / 2 * uniform(0.6, 1.4))
    mesh = "box --cells " nx "," ny ",2 --size " lx "," ly "," lz
}

function add_layers(    top) {
    viscosity = power(20, 21)
    density = 0
    if (chance(0.5))
        paint("z<" km(50, 300), power(21.5, 22.7))
    if (chance(0.4)) {
        top = surface - plate
        paint(between(top - km(30, 200), top), power(18.7, 19.7))
    }
}

# At least one of these drives the flow.
function add_plumes(count,    shape) {
    for (; count > 0; count--) {
        shape = ball(km(70, 160))
        if (chance(0.3)) {
            viscosity = "(" viscosity ")*exp(-" whole(2, 7) "*exp(-" shape "))"
            density = "(" density ")-" whole(20, 60) "*exp(-" shape ")"
        } else if (chance(0.5))
            paint("(" shape "<1||z<" centre_z "&&" axis "<0.2)", power(18, 19.7), -whole(20, 60))
        else
            paint(shape "<1", power(18, 19.7), -whole(20, 60))
    }
}

function add_lithosphere(has_slab,    eta, width, top) {
    eta = power(22, 24)
    if (chance(0.85))
        paint("z>" surface "-(x<" trench "?" plate ":" km(40, 200) ")", eta)
    if (has_slab) {
        width = chance(0.5) ? "&&y<" int(uniform(0.4, 0.8) * ly) : ""
        paint(sheet(-plate / 2, plate, surface - km(200, 550)) width, eta, whole(40, 90))
    }
    if (chance(0.5)) {
        width = km(10, 60)
        paint(sheet(width / 2, width, surface - km(120, 260)), power(18.5, 20.5))
    }
    if (chance(0.3)) {
        top = surface - km(10, 35)
        paint(between(top - km(8, 35), top), power(19, 20.5))
    }
    if (chance(0.3))
        paint("x<" km(20, 120) "&&z>" surface - 200000, power(19, 20.5))
}

# The bottom always holds the weight.
function choose_walls(    sides, s, kinds) {
    walls = "--bc all=free-slip"
    if (chance(0.4))
        walls = walls " --bc bottom=no-slip"
    split("left right front back top", sides, " ")
    split("no-slip open", kinds, " ")
    for (s = 1; s <= 5; s++)
        if (chance(0.3))
            walls = walls " --bc " sides[s] "=" kinds[whole(1, 2)]
    if (chance(0.15))
        walls = walls " --bc top=velocity:" power(-9.5, -8.7) "*sin(pi*x/" lx "),0,0"
}

BEGIN {
    CONVFMT = "%.0f"
    seed_generator(seed)

    choose_box()
    air = chance(0.6) ? km(10, 70) : 0
    surface = lz - air
    plate = km(50, 130)
    trench = int(uniform(0.3, 0.6) * lx)
    dip = uniform(0.5, 1.4)
    has_slab = chance(0.6)

    add_layers()
    for (i = chance(0.25) ? whole(1, 3) : 0; i > 0; i--)
        paint(ball(km(50, 130)) "<1", power(23, 24.5), whole(30, 90))
    add_plumes(whole(has_slab ? 0 : 1, 2))
    add_lithosphere(has_slab)
    if (air)
        paint("z>" surface, power(18, 19), 0)
    choose_walls()

    print mesh
    print "--level " (seed % 2 ? 3 : 4) " --expr " viscosity
    print "--density " density " --gravity 0,0,-9.81 " walls
}
