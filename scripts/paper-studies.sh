#!/usr/bin/env bash
# Regenerates the studies of Du et al. on the reference cases: a folder of CSV, JSON and plots for each. See docs/paper.md.
# Usage: scripts/paper-studies.sh OUT [STUDY ...]
set -euo pipefail

out=${1:?Name a folder for the results.}
shift
cases=${TDRC_REFERENCE_DATA:?Set TDRC_REFERENCE_DATA to the folder that holds cases/.}/cases
studies=(table-2 table-3-alpha table-3-theta table-4 table-5-figure-4 table-6-figure-5 table-7 figure-7 table-8 table-9 table-9-times)
[ $# -eq 0 ] || studies=("$@")

tdrc() {
  if [ -n "${TDRC:-}" ]; then "$TDRC" "$@"; else dotnet run --project "$(dirname "$0")/../cli" -- "$@"; fi
}

# Our own forecast draws and clusters the samples, and the band is the paper's. The sets can differ by a few dollars, hence the gaps.
rts24=("$cases/rts24" --day 2020-05-10 --set band=independent --gap 1e-7)
ieee118=("$cases/ieee118" --day 2012-04-15 --set band=independent --time-limit 60)
sg126=("$cases/sg126" --outlook "$cases/sg126/outlooks/2012-03-07")
sets=ambiguity=l1-linf,l1,stochastic,robust,kl,wasserstein
samples=samples=10,50,200,1000,3000,5000
levels=0.005,0.01,0.02,0.025,0.05,0.1,0.2
tenths=0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9,0.99
usual_risk=(--set gamma_lsl=0.025 --set gamma_wpcl=0.05)

for study in "${studies[@]}"; do
  case $study in
    table-2) flags=("${rts24[@]}" --vary "$sets" "$samples") ;;
    table-3-alpha) flags=("${rts24[@]}" "${usual_risk[@]}" --vary ambiguity=l1-linf,l1 "alpha=$tenths") ;;
    table-3-theta) flags=("${rts24[@]}" "${usual_risk[@]}" --set theta_1=0.5 --vary ambiguity=l1-linf,linf "theta_inf=$tenths") ;;
    table-4) flags=("${rts24[@]}" --set alpha=0.99 --set gamma_wpcl=0.05 --vary "$sets" "clusters=5,7,9,11,13,15") ;;
    table-5-figure-4) flags=("${rts24[@]}" --set alpha=0.99 --set gamma_wpcl=0.025 --vary "gamma_lsl=$levels") ;;
    table-6-figure-5) flags=("${rts24[@]}" --set alpha=0.99 --set gamma_lsl=0.025 --vary "gamma_wpcl=$levels") ;;
    table-7) flags=("${ieee118[@]}" --set alpha=0.99 --vary "beta=0.8,0.85,0.95" "gamma_wpcl=$levels") ;;
    figure-7) flags=("${ieee118[@]}" --set alpha=0.99 --set beta=0.95 --vary "gamma_lsl=0.005,0.05,0.2" "gamma_wpcl=0.005,0.05,0.2") ;;
    table-8) flags=("${ieee118[@]}" --vary "$sets" "$samples") ;;
    table-9) flags=("${sg126[@]}" --gap 1e-6 --vary "${sets/robust,/}") ;;
    table-9-times) flags=("${sg126[@]}" --threads 1 --time-limit 900 --vary "algorithm=hps,hps-paper,ccg,benders" "${sets/robust,/}") ;;
    *) echo "There is no study named $study." >&2; exit 2 ;;
  esac
  tdrc study "${flags[@]}" --out "$out/$study"
done
