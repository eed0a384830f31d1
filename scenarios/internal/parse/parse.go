// Package parse is the first stage: it turns a TOML file, or KEY=VALUE pairs, into a flat list of settings, each with
// the place where it was written. It knows no key.
package parse

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/scenarios/internal/fault"
)

// A Setting is one key with its value. Tables are flattened, so only an empty one or one in a list is a value.
type Setting struct {
	Path []string
	Value
	At    fault.Place
	Typed bool // on a command line
}

// Key is the path, joined by points.
func (s *Setting) Key() string { return strings.Join(s.Path, ".") }

// Below returns the setting with the first parts of its key moved to its place.
func (s Setting) Below(parts int) Setting {
	for _, part := range s.Path[:parts] {
		s.At.Prefix += part + "."
	}
	s.Path = s.Path[parts:]
	return s
}

// A File is the settings of one scenario, in the order written.
type File struct {
	Path     string
	Settings []Setting
	Damaged  bool // a line was left out, so a key that seems missing may not be
}

// tidyText mends what editors and web pages leave in a file.
var tidyText = strings.NewReplacer(
	"\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ", "\ufeff", "", "\u200b", "", "\x1a", "")

// TOML reads a scenario. A line that is wrong in itself is reported and left out, so that one run finds the other
// faults too.
func TOML(path, text string, faults *fault.List) File {
	lineAt := func(line int) fault.Place { return fault.Place{File: path, Line: func() int { return line }} }
	text = strings.TrimRight(tidyText.Replace(text), "\x00")
	mostMended := min(20, MaxBytes/8/(len(text)+1)) // each costs a whole parse
	for mended := 0; ; mended++ {
		if line, cause := checkBounds(text); cause != "" {
			const fix = "check that this is a scenario, and keep long lists of links in a table"
			faults.Add(lineAt(line), "", cause+", which is the limit", fix)
			return File{Path: path, Damaged: true}
		}
		d, err := decode(path, text)
		if err == nil {
			return File{path, d.settings(), mended > 0}
		}
		syntax, _ := errors.AsType[toml.ParseError](err)
		lines := strings.Split(text, "\n")
		line := min(lineOf(syntax.Position, text), len(lines))
		written := lines[line-1]
		key, cause, fix := diagnose(written, cmp.Or(syntax.Message, err.Error()))
		faults.Add(lineAt(line), key, cause, fix)
		if key == "" || mended >= mostMended || strings.Count(written, "[") != strings.Count(written, "]") {
			return File{Path: path, Damaged: true}
		}
		lines[line-1] = ""
		text = strings.Join(lines, "\n")
	}
}

// lineOf corrects the library, which counts a line's end as the next line.
func lineOf(p toml.Position, text string) int {
	if p.Start >= 0 && p.Start < len(text) && text[p.Start] == '\n' {
		return 1 + strings.Count(text[:p.Start], "\n")
	}
	return max(p.Line, 1)
}

var (
	keyLine     = regexp.MustCompile(`^\s*([\w."' -]+?)\s*[=:]\s*(.*)$`)
	bareHeading = regexp.MustCompile(`^\s*\[(\w+)\.([^\]"']+)\]`)
)

// diagnose puts the usual slips in plain words.
func diagnose(line, message string) (key, cause, fix string) {
	written, heading := "", bareHeading.FindStringSubmatch(line)
	if match := keyLine.FindStringSubmatch(line); match != nil {
		key = match[1]
		written, _, _ = strings.Cut(match[2], "#")
		written = strings.TrimSpace(written)
	}
	switch {
	case strings.ContainsAny(line, "“”„‘’"):
		return key, "it has curly quotes, as word processors write them", `use straight ones (")`
	case strings.Contains(message, "already"):
		return key, "it is given twice", "keep one"
	case heading != nil:
		return "", "a name with signs or spaces needs quotes", fmt.Sprintf("write [%s.%q]", heading[1], heading[2])
	case strings.Contains(written, `\`):
		return key, "in double quotes a backslash starts an escape", "write the path with / or in single quotes"
	case key != "" && !strings.Contains(line, "="):
		return key, "a key and its value are joined by =", "replace the colon"
	case key != "" && written == "":
		return key, "it has no value", "give one, or remove the line"
	case strings.Contains(written, "://") && !strings.ContainsAny(written, `"'`): // it may hold a password
		return key, "an address needs quotes", "put it in straight double ones"
	case written != "" && len(written) < 60 && !strings.ContainsAny(written, `"'[]{}=`):
		return key, "text, and a number with a unit, need quotes", `write "` + written + `"`
	}
	return key, "this is not valid TOML: " + phrase.Clipped(message, 200),
		`write each line as key = "value", under a heading such as [link.uplink]`
}
