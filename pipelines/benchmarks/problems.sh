# Problems whose answers are known. Each has a viscosity, the options of agca-solve, and the truth.
# shellcheck shell=bash disable=SC2034

# Thieulot's Stokes sphere, in the unit cube. Its speed is from a Fourier series.
ball='(x-0.5)^2+(y-0.5)^2+(z-0.5)^2 < 0.123456789^2'
sphere_viscosity="$ball ? 1000 : 1"
sphere=(--bc all=free-slip --density "$ball ? 0.01 : 0" --probe "0.5,0.5,0.5")
sphere_speed=2.1593e-5

# Zhong's SolCx, in the unit cube.
solcx_viscosity='x < 0.5 ? 1 : 1e6'
solcx=(--bc all=free-slip --force "0,0,sin(pi*z)*cos(pi*x)")
solcx_rms=1.2618886e-3

# The flow of Burstedde et al. (2013), in the unit cube. The force is
# -eta lap(u) - (grad u + grad u^T) grad(eta) + grad p.
burstedde_viscosity='exp(1-4*(x*(1-x)+y*(1-y)+z*(1-z)))'
define_burstedde() {
    local eta=$burstedde_viscosity p='x*y*z+x^3*y^3*z-5/32'
    local u='x+x^2+x*y+x^3*y, y+x*y+y^2+x^2*y^2, -2*z-3*x*z-3*y*z-5*x^2*y*z'
    local xx='2*(1+2*x+y+3*x^2*y)' yy='2*(1+x+2*y+2*x^2*y)' zz='2*(-2-3*x-3*y-5*x^2*y)'
    local xy='(x+x^3+y+2*x*y^2)' xz='(-3*z-10*x*y*z)' yz='(-3*z-5*x^2*z)'
    local a='(8*x-4)' b='(8*y-4)' c='(8*z-4)'
    local fx="y*z+3*x^2*y^3*z-$eta*(2+6*x*y+$xx*$a+$xy*$b+$xz*$c)"
    local fy="x*z+3*x^3*y^2*z-$eta*(2+2*x^2+2*y^2+$xy*$a+$yy*$b+$yz*$c)"
    local fz="x*y+x^3*y^3-$eta*(-10*y*z+$xz*$a+$yz*$b+$zz*$c)"
    burstedde=(--bc "all=velocity:$u" --force "$fx,$fy,$fz" --exact "$u,$p")
}
define_burstedde
burstedde_rms=4.1628459

# The smooth load of Kramer, Davies and Wilson (2021), of degree and order 2, with viscosity 1.
shell_mesh=(shell --radii "1.22,2.22" --lateral 2 --layers 1 --curved)
define_shell() {
    local h='(x^2-y^2)'
    local a='(0.000560397554242576*r^2 - 0.003908090181825636 + 0.03635824980309323/r^5 - 0.02755915115073258/r^7)'
    local b='(-0.000490347859962254*r^4 + 0.004885112727282045*r^2 - 0.01084936023621641 + 0.005511830230146516/r^5)'
    local c='(-0.01260894497045796*r^2 + 0.04103494690916917 + 0.07271649960618645/r^5)'
    shell=(--bc all=free-slip --gravity radial:1 --density "0.03530504591728229*r*$h"
        --exact "$a*$h*x+2*x*$b, $a*$h*y-2*y*$b, $a*$h*z, $c*$h")
}
define_shell
shell_rms=3.054528888e-3

# define_plate HEIGHT: a cantilever of 625 by 62.5 km that bends under its own weight. The speed of
# its tip is that of thin-plate theory, 3 rho g L^4 / (8 eta H^2).
plate_mesh=(box --cells "4,1,2" --size "1000e3,250e3,500e3")
define_plate() {
    local inside="x < 625e3 && abs(z-$1) < 31.25e3"
    plate_viscosity="$inside ? 1e25 : 1e18"
    plate=(--bc all=free-slip --bc left=no-slip --gravity "0,0,-10" --density "$inside ? 100 : 0"
        --probe "625e3,125e3,$1")
}
plate_speed=1.465e-9

# A weak zone that dips through the unit cube, under a uniform shear stress of 1 along it. At the
# distance s from its middle, the speed is s, plus 0.05 * 999 above the zone.
zone_distance='(0.96*(z-0.5) - 0.28*(x-0.5))'
zone_viscosity="abs($zone_distance) < 0.025 ? 1e-3 : 1"
zone=(--bc all=free-slip --bc "bottom=velocity:0.96*$zone_distance,0,0.28*$zone_distance"
    --bc "top=traction:0.8432,0,0.5376" --bc "right=traction:-0.5376,0,0.8432"
    --bc "left=traction:0.5376,0,-0.8432" --probe "0.5,0.5,1")
zone_speed=50.43
