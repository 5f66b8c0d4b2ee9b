# Topography and geoid in Hammer's equal-area projection, from agca-extract --surface --grid 361,181.
# Usage: gnuplot -c maps.gnuplot TABLE PICTURE
set terminal pngcairo size 640,720 font "sans,13"
set output ARG2
set angles degrees
shrink(lon, lat) = sqrt(1 + cos(lat) * cos(lon / 2))
across(lon, lat) = 2 * cos(lat) * sin(lon / 2) / shrink(lon, lat)
upwards(lon, lat) = sin(lat) / shrink(lon, lat)

array COLUMNS[2] = ["topography", "geoid"]
array TITLES[2] = ["Dynamic topography (m)", "Geoid (m)"]
array REACH[2]
do for [map = 1:2] {
    stats ARG1 using COLUMNS[map] nooutput
    REACH[map] = STATS_max > -STATS_min ? STATS_max : -STATS_min
}

set palette defined (-3 "#053061", -2 "#3884bb", -1 "#a7d0e4", 0 "#f7f7f7", 1 "#f7b799", 2 "#ca4842", 3 "#67001f")
unset key; unset border; unset xtics; unset ytics
set size ratio -1
set xrange [-2.02:2.02]; set yrange [-1.01:1.01]
set lmargin at screen 0.02; set rmargin at screen 0.84
set multiplot layout 2,1
do for [map = 1:2] {
    set title TITLES[map] offset 0,-0.5
    set cbrange [-REACH[map]:REACH[map]]
    plot ARG1 using (across(column("lon"), column("lat"))):(upwards(column("lon"), column("lat"))):COLUMNS[map] \
            with points pointtype 5 pointsize 0.35 palette, \
        for [lon = -180:180:60] [t = -90:90] '+' using (across(lon, t)):(upwards(lon, t)) with lines linecolor "#b0000000", \
        for [lat = -60:60:30] [t = -180:180] '+' using (across(t, lat)):(upwards(t, lat)) with lines linecolor "#b0000000"
}
unset multiplot
