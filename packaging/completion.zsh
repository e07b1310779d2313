#compdef solverscope
# The program itself knows which keys and values fit the words so far.
local -a found
found=(${(f)"$(solverscope --complete "${(@)words[2,CURRENT]}" 2>/dev/null)"})
compadd -S '' -- ${(M)found:#*=}
compadd -- ${found:#*=}
compset -P '*='
_files
