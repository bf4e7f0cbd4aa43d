# shellcheck shell=bash
# Bash completion for sep.

_sep() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} choices=
  local solving='--set --table --threads --time-limit --gap' writing='--json --brief --verbose --output'
  case $previous in
    --set | --threads | --time-limit | --gap | --steps) return ;;
  esac
  if [[ $word == -* ]]; then
    case ${COMP_WORDS[1]} in
      fmt) choices='--check' ;;
      lsp) ;;
      check) choices='--json --set --table' ;;
      explain) choices=$solving ;;
      sweep) choices="--steps $writing $solving" ;;
      *) choices="--interactive --version --baseline --scenarios $writing $solving" ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "--help $choices" -- "$word")
    return
  fi
  ((COMP_CWORD > 1)) || choices='check explain sweep fmt lsp'
  mapfile -t COMPREPLY < <(compgen -W "$choices" -f -- "$word")
}

complete -o filenames -F _sep sep
