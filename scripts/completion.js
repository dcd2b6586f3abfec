// Completion for bash, zsh and fish, from the table in src/cli/commands.ts.
//
// Each script does the same: it reads the words so far for the command, its open option and the
// number of its operands, and then looks up what may come there.

const FOLDERS = /^(DIR|COURSE|ASSIGNMENT|SUBMISSIONS|RESULTS)$/;
const FILES = /^(FILE|PATH|ARGS)$/;

/** What completes a value: `folder`, `file`, `runner`, `shell`, or nothing. */
function kindOf(placeholder, option) {
  if (option === "runner") return "runner";
  if (placeholder === "SHELL") return "shell";
  return FOLDERS.test(placeholder) ? "folder" : FILES.test(placeholder) ? "file" : "";
}

/** A node for each command, and for each first word that only leads to others. */
function nodesOf(commands) {
  const listed = commands.filter(({ summary }) => summary);
  const names = new Set(listed.flatMap(({ name }) => [name.split(" ")[0], name]));
  const nodes = [...names].map((name) => {
    const spec = listed.find((each) => each.name === name);
    const own = Object.entries(spec?.options ?? {}).filter(([, { summary }]) => summary);
    const options = [
      ...own.map(([option, { value, summary }]) => ({
        word: `--${option}`,
        summary,
        kind: value && kindOf(value, option),
      })),
      { word: "--help", summary: "Show the help" },
      ...(name ? [] : [{ word: "--version", summary: "Show the version" }]),
    ];
    const operands = name
      ? (spec?.operands?.match(/[A-Z]+/g) ?? []).map((each) => kindOf(each))
      : [];
    const repeats = !name || spec?.operands?.includes("…") || spec?.rest;
    const later = !repeats ? "" : !name || spec.rest ? "file" : operands.at(-1);
    const children = [...names].filter((each) => each.startsWith(`${name} `));
    const summary = spec?.summary ?? children.map((each) => each.split(" ")[1]).join(", ");
    return { name, summary, options, operands, later };
  });
  const parentOf = ({ name }) => name && name.split(" ").slice(0, -1).join(" ");
  return nodes.map((node) => ({
    ...node,
    children: nodes
      .filter((each) => each.name && parentOf(each) === node.name)
      .map(({ name, summary }) => ({ word: name.split(" ").at(-1), summary })),
  }));
}

/** Pairs of a key and its answer. A key is the command, a colon, and what is asked. */
function lookUps(commands, list) {
  return nodesOf(commands).flatMap(({ name, options, children, operands, later }) =>
    [
      ["commands", children.length > 0 && list(children)],
      ["options", list(options)],
      ...options.map(({ word, kind }) => [word, kind !== undefined && [kind || "text"]]),
      ...operands.map((kind, at) => [at, [kind || "text"]]),
      ["later", later && [later]],
    ].flatMap(([asked, answer]) => (answer ? [[`${name}:${asked}`, answer]] : [])),
  );
}

const quote = (text) => `'${text.replaceAll("'", "'\\''")}'`;
const RUNNERS = `runners 2>/dev/null | sed '/  [a-z-]* builder/d; s/  .*//'`;

/** Valid in bash and zsh alike. `_tty9_read WORD…` sets `command`, `count` and `kind`. */
function shFunctions(commands, list) {
  const cases = lookUps(commands, list).map(
    ([key, answer]) => `    ${quote(key)}) reply=(${answer.map(quote).join(" ")}) ;;`,
  );
  return `_tty9_look_up() {
  case $1 in
${cases.join("\n")}
    *) reply=(); return 1 ;;
  esac
}

_tty9_read() {
  local word
  for word in "$@"; do
    if [[ -n $kind ]]; then
      [[ $word == = ]] || kind=
    elif [[ $word == -- ]]; then
      ended=1
    elif [[ $word == -?* && -z $ended ]]; then
      _tty9_look_up "\${command}:$word" && kind=\${reply[*]}
    elif ((count == 0)) && _tty9_look_up "\${command:+$command }\${word}:options"; then
      command=\${command:+$command }$word
    else
      count=$((count + 1))
    fi
  done
}`;
}

function bash(commands) {
  return `# Completion for tty9.
${shFunctions(commands, (items) => items.map(({ word }) => word))}

_tty9() {
  local command= count=0 kind= ended= reply=() words=() each typed=$2
  _tty9_read "\${COMP_WORDS[@]:1:COMP_CWORD-1}"
  [[ \${COMP_WORDS[COMP_CWORD]} == = ]] && typed=\${typed#=}
  if [[ -z $kind && $typed == -* && -z $ended ]]; then
    _tty9_look_up "\${command}:options" && words=("\${reply[@]}")
  elif [[ -z $kind ]]; then
    ((count == 0)) && _tty9_look_up "\${command}:commands" && words=("\${reply[@]}")
    _tty9_look_up "\${command}:$count" || _tty9_look_up "\${command}:later"
    kind=\${reply[*]}
  fi
  COMPREPLY=()
  case $kind in
    shell) words=(bash zsh fish) ;;
    runner)
      while IFS= read -r each; do
        [[ \${COMP_WORDS[COMP_CWORD]} == [\\"\\']* ]] || printf -v each %q "$each"
        words+=("$each")
      done < <("\${1/#~\\//$HOME/}" ${RUNNERS}) ;;
  esac
  for each in "\${words[@]}"; do [[ $each == "$typed"* ]] && COMPREPLY+=("$each"); done
  # Readline quotes names best, but looks for them only when we have nothing.
  if [[ $kind == folder ]]; then
    compopt -o plusdirs -o filenames
  elif [[ $kind == file && \${#COMPREPLY[@]} == 0 ]]; then
    compopt -o default
  elif [[ $kind == file ]]; then
    compopt -o filenames
    while IFS= read -r each; do COMPREPLY+=("$each"); done < <(compgen -f -- "$typed")
  fi
}
complete -F _tty9 tty9
`;
}

function zsh(commands) {
  return `#compdef tty9
${shFunctions(commands, (items) => items.map(({ word, summary }) => `${word}:${summary}`))}

_tty9() {
  local command= count=0 kind= ended=
  local -a reply names
  _tty9_read "\${(@)words[2,CURRENT-1]}"
  if [[ -z $kind && $PREFIX == --*=* ]] && _tty9_look_up "\${command}:\${PREFIX%%=*}"; then
    kind=$reply
    compset -P 1 '*='
  elif [[ -z $kind && $PREFIX == -* && -z $ended ]]; then
    _tty9_look_up "\${command}:options" && _describe option reply
    return
  elif [[ -z $kind ]]; then
    ((count == 0)) && _tty9_look_up "\${command}:commands" && names=($reply) && _describe command names
    _tty9_look_up "\${command}:$count" || _tty9_look_up "\${command}:later"
    kind=$reply
  fi
  case $kind in
    file) _files ;;
    folder) _files -/ ;;
    shell) compadd bash zsh fish ;;
    runner) compadd -- \${(f)"$(\${(Q)~words[1]} ${RUNNERS})"} ;;
  esac
  ((compstate[nmatches] > 0))
}

# This file is either loaded from fpath at the first Tab, or sourced.
if [[ $funcstack[1] == _tty9 ]]; then _tty9 "$@"; else compdef _tty9 tty9; fi
`;
}

function fish(commands) {
  const inFish = (text) => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const list = (items) => items.map(({ word, summary }) => `${word}\t${summary}`);
  const cases = lookUps(commands, list).map(
    ([key, answer]) =>
      `        case ${inFish(key)}\n            printf '%s\\n' ${answer.map(inFish).join(" ")}`,
  );
  return `# Completion for tty9.
function __tty9_look_up
    switch $argv[1]
${cases.join("\n")}
        case '*'
            return 1
    end
end

function __tty9_complete
    set -l words (commandline -opc)
    set -l typed (commandline -ct)
    set -l command ''
    set -l count 0
    set -l kind
    set -l ended
    for word in $words[2..]
        set -l longer (string trim -- "$command $word")
        if test -n "$kind"
            set kind
        else if test "$word" = --
            set ended 1
        else if test -z "$ended"; and string match -qr -- '^-.' "$word"
            set kind (__tty9_look_up "$command:$word")
        else if test $count = 0; and __tty9_look_up "$longer:options" >/dev/null
            set command $longer
        else
            set count (math $count + 1)
        end
    end
    set -l prefix (string match -r -- '^--[^=]*=' "$typed")
    if test -n "$prefix"
        set kind (__tty9_look_up "$command:"(string trim -r -c = -- $prefix))
        set typed (string replace -- $prefix '' "$typed")
    else if test -z "$kind$ended"; and string match -q -- '-*' "$typed"
        __tty9_look_up "$command:options"
    else if test -z "$kind"
        test $count = 0; and __tty9_look_up "$command:commands"
        set kind (__tty9_look_up "$command:$count"; or __tty9_look_up "$command:later")
    end
    set -l found
    switch "$kind"
        case file
            # fish completes files for a command that it does not know.
            set found (complete -C "__tty9_unknown $typed")
        case folder
            set found (complete -C "__tty9_unknown $typed" | string match -r '.*/$')
        case shell
            set found bash zsh fish
        case runner
            set found (command $words[1] ${RUNNERS})
    end
    printf '%s\\n' "$prefix"$found
end

complete -c tty9 -f -a '(__tty9_complete)'
`;
}

export const COMPLETIONS = { bash, zsh, fish };
