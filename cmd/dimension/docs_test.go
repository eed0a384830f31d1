package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

var (
	// A block is a file if the line before it ends with its name and a colon.
	codeBlock = regexp.MustCompile("(?ms)(?:`([\\w.-]+)`:\n\n)?^```(\\w*)\n(.*?)^```$")
	localLink = regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`)
)

// shell runs a line as a reader would, and returns all that it prints.
func shell(t *testing.T, folder, line string) (string, error) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	command := exec.Command("sh", "-c", line)
	command.Dir = folder
	out, err := command.CombinedOutput()
	return string(out), err
}

func runListed(t *testing.T, folder, lines string) {
	for line := range strings.Lines(lines) {
		if line = strings.Replace(strings.TrimSpace(line), "go run ./cmd/", "", 1); strings.HasPrefix(line, "dimension ") {
			if out, err := shell(t, folder, line); err != nil {
				t.Errorf("%s: %v\n%s", line, err, out)
			}
		}
	}
}

// runTranscript wants each command to print what follows it, in which "..." stands for any lines.
func runTranscript(t *testing.T, folder, transcript string) {
	for _, exchange := range strings.Split("\n"+transcript, "\n$ ")[1:] {
		line, want, _ := strings.Cut(strings.TrimSpace(exchange)+"\n", "\n")
		pattern := strings.ReplaceAll(regexp.QuoteMeta(want), "\\.\\.\\.\n", "(?s:.*)")
		if got, _ := shell(t, folder, line); !regexp.MustCompile("^" + pattern + "$").MatchString(got) {
			t.Errorf("%s\nprints\n%s\nand the page has\n%s", line, got, want)
		}
	}
}

var (
	heading     = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchor = regexp.MustCompile(`[^\w -]`)
)

// followLink wants the file to be there, and to have the heading if there is an anchor.
func followLink(t *testing.T, page, file, anchor string) {
	target := page
	if file != "" {
		target = filepath.Join(filepath.Dir(page), file)
	}
	text, err := os.ReadFile(target)
	if err != nil {
		t.Error(err)
	}
	isAnchor := func(match []string) bool {
		return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-") == anchor
	}
	if anchor != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(string(text), -1), isAnchor) {
		t.Errorf("%s has no heading for #%s", target, anchor)
	}
}

func TestDocs(t *testing.T) {
	for _, page := range append(check.Must(filepath.Glob("../../docs/*.md")), "../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			folder, text := t.TempDir(), strings.ReplaceAll(string(check.Must(os.ReadFile(page))), "\r", "")
			for _, link := range localLink.FindAllStringSubmatch(text, -1) {
				followLink(t, page, link[1], link[2])
			}
			for _, block := range codeBlock.FindAllStringSubmatch(text, -1) {
				switch name, language, body := block[1], block[2], block[3]; {
				case language == "sh":
					runListed(t, folder, body)
				case language == "console":
					runTranscript(t, folder, body)
				case name != "":
					check.Must(0, os.WriteFile(filepath.Join(folder, name), []byte(body), 0o666))
				}
			}
		})
	}
}

func TestExamplesInHelp(t *testing.T) {
	root, folder := rootCommand(), t.TempDir()
	runListed(t, folder, root.Example)
	for _, command := range root.Commands() {
		if command.Example == "" {
			t.Errorf("%s has no example", command.Name())
		}
		runListed(t, folder, command.Example)
	}
}
