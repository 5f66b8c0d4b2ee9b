#include "background/transitions.h"

static const double RAMP_END = 0.1; // the share of its peak slope at which a ramp ends
// In resolutions. The pieces beside a jump are narrower than this, and have no slope to speak of.
static const double SLIVER = 1e5;

// The function as a chain of straight links, one for each piece and one for each jump that counts.
static Transitions link_pieces(const Piecewise *f, LeastRise *least_rise, const void *context)
{
    Transitions links = {0};
    for (size_t p = 1; p < f->pieces.count; p++) {
        const Piece *below = &f->pieces.items[p - 1], *above = &f->pieces.items[p];
        const double seam = above->start, before = piece_value(below, seam);
        if (seam - below->start > SLIVER * f->resolution)
            LIST_PUSH(links, (Transition){{below->start, seam}, before - below->c[0]});
        const Transition jump = {{seam, seam}, above->c[0] - before};
        if (fabs(jump.rise) > least_rise(context, jump.heights))
            LIST_PUSH(links, jump);
    }
    return links;
}

static double slope_of(const Transition *link)
{
    return link->rise / (link->heights.high - link->heights.low);
}

// Extends a ramp from its steepest link, down (step -1) or up (1). Returns false if another link of
// the ramp is steeper, or is as steep and lower. It also does if the ramp ends at a jump, and so is
// only the flank of a layer.
static bool extend_ramp(Transitions links, ptrdiff_t peak, int step, Transition *ramp)
{
    for (ptrdiff_t l = peak + step; l >= 0 && l < (ptrdiff_t)links.count; l += step) {
        if (transition_is_jump(&links.items[l]))
            continue;
        const double share = slope_of(&links.items[l]) / slope_of(&links.items[peak]);
        if (share < RAMP_END)
            return !transition_is_jump(&links.items[l - step]);
        if (step < 0 ? share >= 1 : share > 1)
            return false;
        ramp->heights = range_join(ramp->heights, links.items[l].heights);
        ramp->rise += links.items[l].rise;
    }
    return true;
}

Transitions transitions_find(const Piecewise *f, LeastRise *least_rise, const void *context)
{
    SCOPED Transitions links = link_pieces(f, least_rise, context);
    Transitions found = {0};
    for (ptrdiff_t l = 0; l < (ptrdiff_t)links.count; l++) {
        Transition transition = links.items[l];
        const bool is_whole = transition_is_jump(&transition) ||
                              (transition.rise != 0 && extend_ramp(links, l, -1, &transition) &&
                               extend_ramp(links, l, 1, &transition));
        if (is_whole && fabs(transition.rise) > least_rise(context, transition.heights))
            LIST_PUSH(found, transition);
    }
    return found;
}
