package main

import (
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/internal/check/browser"
)

var webChecks = []func(reader){
	opensOnWhatNeedsAction, tableIsSearchedFilteredSortedAndShared, largeReviewKeepsDetailForTheWorst,
	budgetIsAWorkingList, prints, sweepsTellTheirValues, tooltipsRoundAsTablesDo,
	verdictsFollowTheDate, everythingSaysItsDate, sweepsAgreeWithTheirMap, unknownAddressesSaySo,
	mapShowsWhereTrafficGoes, mapFindsPartsAndPaths, mapFollowsChanges, mapMarksAlternatives,
	mapGivesNoStaleVerdict, mapAgreesWithTheEngine,
	worksByKeyboardAlone, readsOnAPhoneAndInTheDark, verdictsDifferInMoreThanColour, readsWithoutScripts,
	usersTextStaysText,
}

// TestWebPage runs each check in each browser. They share the pages, and each browser starts once.
func TestWebPage(t *testing.T) {
	files := &webFiles{t.TempDir(), map[string]string{}}
	for _, kind := range []browser.Kind{browser.Chromium, browser.Firefox} {
		t.Run(string(kind), func(t *testing.T) {
			b := browser.Start(t, kind)
			for _, run := range webChecks {
				name := strings.TrimPrefix(path.Ext(runtime.FuncForPC(reflect.ValueOf(run).Pointer()).Name()), ".")
				t.Run(name, func(t *testing.T) { run(reader{b.Tab(t), t, files}) })
			}
		})
	}
}

// webFiles are those written so far, by what they were made from.
type webFiles struct {
	folder string
	paths  map[string]string
}

// A reader looks at a page in a browser.
type reader struct {
	*browser.Tab
	t *testing.T
	*webFiles
}

// once returns the path of a file, which write makes if it is the first with that key.
func (r reader) once(key, extension string, write func(path string)) string {
	if r.paths[key] == "" {
		path := filepath.Join(r.folder, strconv.Itoa(len(r.paths))+extension)
		r.paths[key] = path
		write(path)
	}
	return r.paths[key]
}

func (r reader) file(extension, text string) string {
	return r.once(text, extension, func(path string) { check.Must(0, os.WriteFile(path, []byte(text), 0o666)) })
}

// page runs the program, and returns the path of the page that it writes.
func (r reader) page(args ...string) string {
	r.t.Helper()
	return r.once(strings.Join(args, " "), ".html", func(path string) {
		if out, err := exec.Command("dimension", append(args, "-o", path)...).CombinedOutput(); err != nil {
			r.t.Fatalf("%v: %v\n%s", args, err, out)
		}
	})
}

func (r reader) ringPage(flags ...string) string {
	return r.page(append([]string{"run", "testdata/web/review.toml"}, flags...)...)
}

// edited is a copy of a page with a pattern replaced.
func (r reader) edited(page, pattern, with string) string {
	return r.file(".html", regexp.MustCompile(pattern).ReplaceAllLiteralString(string(check.Must(os.ReadFile(page))), with))
}

// visit goes to another address of the open file, as by a link.
func (r reader) visit(address string) {
	r.t.Helper()
	browser.Evaluate[string](r.Tab, fmt.Sprintf("location.hash = %q", address))
	r.Settle()
}

// sees wants each text in what matches a selector, with any white space as one blank.
func (r reader) sees(selector string, texts ...string) {
	r.t.Helper()
	got := strings.Join(strings.Fields(r.Text(selector)), " ")
	for _, text := range texts {
		if !strings.Contains(got, text) {
			r.t.Errorf("%s lacks %q in %q", selector, text, got)
		}
	}
}

// lists wants exactly these texts, one for each element that matches.
func (r reader) lists(selector string, want ...string) {
	r.t.Helper()
	if got := r.Texts(selector); !slices.Equal(got, want) {
		r.t.Errorf("%s has %q, want %q", selector, got, want)
	}
}

// choose picks from a menu by typing the start of an option.
func (r reader) choose(menu, option string) {
	r.t.Helper()
	r.Focus(menu)
	r.Press(option)
}

// address is the page's, once it has caught up with a choice.
func (r reader) address(part string) string {
	r.t.Helper()
	r.Await(fmt.Sprintf("location.hash.includes(%q)", part))
	return browser.Evaluate[string](r.Tab, "location.hash")
}

const (
	rowNames   = ".summary tbody td:first-child"
	dateSlider = "input[type=range]"
)
