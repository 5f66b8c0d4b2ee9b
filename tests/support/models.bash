# Problems that both the tests and the benchmark solve. Each function makes operators.hdf, and sets
# LOAD to the options of agca-solve.
# shellcheck shell=bash disable=SC2034

MODELS_FOLDER=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
IN_A_BOX=(--bc all=free-slip --gravity "0,0,-9.81")
IN_A_SHELL=(--bc all=free-slip --gravity radial:1)

# operators_of VISCOSITY_OPTION...: from a mesh on standard input.
operators_of() {
    agca-viscosity "$@" -q | agca-classify -q | agca-coarsen --storage "${STORAGE:-compact}" -q -o operators.hdf
}

# LEVEL: a light ball under a lithosphere under 35 km of sticky air.
model_air() {
    agca-meshgen box --size 700e3,700e3,700e3 -q |
        operators_of --level "$1" --expr 'z>665e3 ? 1e18 : z>565e3 ? 1e23 : 1e21'
    LOAD=("${IN_A_BOX[@]}" --density '(x-350e3)^2+(y-350e3)^2+(z-300e3)^2<1e10 ? -100 : 0')
}

# LEVEL: a plate and its slab under air.
model_slab() {
    local slab='(z>560e3&&z<640e3&&x<800e3&&x>100e3 || z>300e3&&z<640e3&&abs(x-800e3-(600e3-z))<60e3) && y<450e3'
    agca-meshgen box --cells 4,2,2 --size 1400e3,700e3,700e3 -q |
        operators_of --level "$1" --expr "z>660e3 ? 1e18 : $slab ? 1e24 : 1e20"
    LOAD=("${IN_A_BOX[@]}" --density "$slab ? 80 : 0")
}

# LEVEL: a section 20 km thick, on cells that are stretched 17-fold.
model_section() {
    agca-meshgen box --cells 8,1,2 --size 2800e3,20e3,700e3 -q 2>/dev/null |
        operators_of --level "$1" --expr 'z>600e3 ? 1e23 : 1e20'
    LOAD=("${IN_A_BOX[@]}" --density '(x-1400e3)^2+(z-300e3)^2<1e10 ? 50 : 0')
}

# LEVEL
model_weak_balls() {
    agca-meshgen cube -q | operators_of --level "$1" --model eta6 --sinkers 16 --contrast 1e-6
    LOAD=(--tol 1e-5)
}

# SEED
model_regional() {
    local mesh viscosity
    {
        read -ra mesh
        read -ra viscosity
        read -ra LOAD
    } < <(awk -v seed="$1" -f "$MODELS_FOLDER/random.awk" -f "$MODELS_FOLDER/regional_model.awk")
    agca-meshgen "${mesh[@]}" -q | operators_of "${viscosity[@]}"
}

unit_shell() {
    agca-meshgen shell --radii 1.22,2.22 --lateral 2 --layers 1 -q "$@"
}

# LEVEL: the smooth load of Kramer, Davies and Wilson (2021), of degree and order 2.
SMOOTH_DENSITY='0.03530504591728229*r*(x^2-y^2)'
model_smooth_load() {
    unit_shell --curved | operators_of --level "$1" --expr 1
    LOAD=("${IN_A_SHELL[@]}" --density "$SMOOTH_DENSITY")
}

# LEVEL: six stiff balls on the axes.
model_shell_balls() {
    local balls='min((abs(x)-1.72)^2+y^2+z^2, (abs(y)-1.72)^2+x^2+z^2, (abs(z)-1.72)^2+x^2+y^2) < 0.25^2'
    unit_shell --curved | operators_of --level "$1" --expr "$balls ? 1e6 : 1"
    LOAD=("${IN_A_SHELL[@]}" --density "$balls")
}

# LEVEL [--curved]: a viscosity that varies everywhere, between no-slip walls.
model_varying_shell() {
    unit_shell "${@:2}" | operators_of --level "$1" --expr 'exp(x*y*z/3)'
    LOAD=(--gravity radial:1 --density "$SMOOTH_DENSITY")
}
