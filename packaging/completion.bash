# shellcheck shell=bash
# The program itself knows which keys and values fit the words so far.
_solverscope() {
    local line=${COMP_LINE:0:COMP_POINT} words
    read -ra words <<<"$line"
    [[ $line == *' ' ]] && words+=("")
    mapfile -t COMPREPLY < <(solverscope --complete "${words[@]:1}" 2>/dev/null)
    [[ ${COMPREPLY[0]-} == *= ]] && compopt -o nospace 2>/dev/null
    # To bash, the word being completed begins after its "=".
    if [[ ${words[-1]} == *=* && $COMP_WORDBREAKS == *=* ]]; then
        COMPREPLY=("${COMPREPLY[@]#*=}")
    elif [[ -n ${words[-1]} && -n $(compgen -f -- "${words[-1]}") ]]; then
        compopt -o filenames 2>/dev/null
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "${words[-1]}")
    fi
}
complete -o default -F _solverscope solverscope
