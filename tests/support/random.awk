# The generator of Park and Miller, so that a seed means the same in every awk.

function uniform(low, high) {
    state = state * 16807 % 2147483647
    return low + (high - low) * state / 2147483647
}

function seed_generator(seed,    i) {
    state = (seed * seed * 7919 + seed * 104729) % 2147483646 + 1
    for (i = 0; i < 5; i++)
        uniform(0, 1)
}

function chance(p) { return uniform(0, 1) < p }
function whole(low, high) { return int(uniform(low, high + 1)) }
