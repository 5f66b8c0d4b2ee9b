# Runs ParaView's batch interpreter, also where there is no display.
# shellcheck shell=bash

# run_pvbatch SCRIPT ARGUMENT...
run_pvbatch() {
    local display=()
    if [[ -z ${DISPLAY-} ]] && command -v xvfb-run >/dev/null; then
        # ParaView reconnects while it starts, and would abort if the server were resetting then.
        display=(xvfb-run --auto-servernum --server-args '-screen 0 1920x1200x24 -noreset')
    fi
    PYTHONDONTWRITEBYTECODE=1 "${display[@]}" pvbatch "$@"
}
