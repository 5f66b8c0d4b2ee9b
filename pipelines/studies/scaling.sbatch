#!/usr/bin/env bash
#SBATCH --job-name=agca-scaling
#SBATCH --nodes=36
#SBATCH --ntasks-per-node=36
#SBATCH --exclusive
#SBATCH --time=02:00:00

# Figure 12 on a Slurm cluster, up to the paper's smallest run: 1,296 ranks and 1.8e8 unknowns.
# Add your account, partition and modules, and submit from a folder that all nodes share:
#
#     sbatch scaling.sbatch /path/to/pipelines
#
# Slurm runs a copy of this file, hence the argument. After a time-out, submit again to resume.

exec "${1:?name the pipelines folder}/studies/scaling.sh" \
    --size paper --launcher srun --ranks "${SLURM_NTASKS:?submit this file with sbatch}"
