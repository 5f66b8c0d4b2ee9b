// Makes one process believe that it is rank 0 of a large job. It stands in for some of MPI's
// functions: messages to the other ranks vanish, theirs never come, reductions hear only this rank,
// and in a gather all others say what this one does.
#pragma once

// Call it before parallel_start().
void absent_ranks_pretend(int ranks);
