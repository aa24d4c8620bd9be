# Bash completion for secondhand. It asks the command for every list, so it cannot drift.
# shellcheck shell=bash

# Prints each option in this --help on a line, with the name of its argument or its choices.
_secondhand_options() {
    "$1" "$2" --help 2>/dev/null | awk '/^(  -., |      )--/ {
        sub(/^ +/, ""); sub(/  .*/, "")
        if ($1 ~ /,$/) { print substr($1, 1, 2), $3; print $2, $3 } else print $1, $2
    }'
}

# Prints the words that may follow an option. Fails when that is a file's name.
_secondhand_values() {
    local program=$1 option=$2 argument=$3
    case $option:$argument in
    --polic*) "$program" policies --names ;;
    --counter:*) "$program" check --list | cut -d' ' -f1 ;;
    --format:*) "$program" sim --help | tr -s ' \n' ' ' | sed -nE 's/.*--format [^:]*: (([a-z-]+, )+[a-z-]+).*/\1/p' | tr -d , ;;
    *'|'*) echo "${argument//|/ }" ;;
    *:FILE* | *:PATH | *:LOG | *:DIR | *:TRACE | *PROGRAM*) return 1 ;;
    esac
}

_secondhand() {
    local program=$1 current=$2 previous=$3 command=${COMP_WORDS[1]} words='' files=false options argument
    program=${program/#\~/$HOME}
    # Bash makes three words of --name=value.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $current == = ]] && current=

    if ((COMP_CWORD == 1)) || [[ $command == help ]]; then
        words="$("$program" --help | awk '/^  [a-z]/ { print $1 }') --help --version"
    elif [[ $previous == -- ]]; then
        words=$("$program" run --help | sed -n '/^Built-in tasks:/,/^$/{/^ /p}') files=true
    elif [[ " ${COMP_WORDS[*]:0:COMP_CWORD} " == *' -- '* ]]; then
        files=true
    else
        options=$(_secondhand_options "$program" "$command")
        argument=$(awk -v option="$previous" '$1 == option { print $2 }' <<<"$options")
        if [[ $argument ]]; then
            words=$(_secondhand_values "$program" "$previous" "$argument") || files=true
        elif [[ $current == -* ]]; then
            words=$(cut -d' ' -f1 <<<"$options")
        else
            files=true
            [[ $command == check && $COMP_CWORD -gt 2 ]] && words=$(_secondhand_values "$program" --counter)
        fi
    fi

    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
    if $files; then
        compopt -o filenames 2>/dev/null
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$current")
    fi
}

complete -F _secondhand secondhand
