// Package browser drives Chromium over a local file, as a reader would. Whatever the page writes to the console, and
// any request but that for the file, fails the test.
package browser

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/dimension/dimension/internal/check"
)

// patience is for a loaded machine. It bounds a hang, and is no test of speed.
const patience = 90 * time.Second

// A Tab is a browser with one tab. Its methods end the test if they cannot do their part.
type Tab struct {
	t   testing.TB
	ctx context.Context

	mutex  sync.Mutex
	file   string // as a URL
	faults []string
}

// Start opens a wide window, or skips the test if there is no browser.
func Start(t testing.TB) *Tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(check.Tool(t, "chromium")), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // it will not start as root with one
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	tab := &Tab{t: t, ctx: ctx}
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		for _, fault := range tab.TakeFaults() {
			t.Error(fault)
		}
	})
	tab.must(chromedp.Listen(ctx, tab.hear))
	tab.Resize(1400, 900)
	return tab
}

func (tab *Tab) hear(event any) {
	tab.mutex.Lock()
	defer tab.mutex.Unlock()
	switch e := event.(type) {
	case *runtime.EventExceptionThrown:
		tab.faults = append(tab.faults, "exception: "+e.ExceptionDetails.Exception.Description)
	case *runtime.EventConsoleAPICalled:
		tab.faults = append(tab.faults, fmt.Sprintf("console.%s was called", e.Type))
	case *log.EventEntryAdded:
		if e.Entry.Level != "verbose" { // such as a remark that a handler was slow
			tab.faults = append(tab.faults, "console: "+e.Entry.Text)
		}
	case *network.EventRequestWillBeSent:
		if address := e.Request.URL; address != tab.file && address != "data:," {
			tab.faults = append(tab.faults, "request for "+address)
		}
	}
}

// TakeFaults returns the console's messages and the requests so far, which then do not fail the test.
func (tab *Tab) TakeFaults() (faults []string) {
	tab.mutex.Lock()
	defer tab.mutex.Unlock()
	faults, tab.faults = tab.faults, nil
	return faults
}

func (tab *Tab) must(err error) {
	tab.t.Helper()
	if err != nil {
		tab.t.Fatal(err)
	}
}

func run[T any](tab *Tab, action chromedp.Action[T]) T {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	tab.must(err)
	return value
}

// Evaluate gives the value of some JavaScript, or of the promise that it makes.
func Evaluate[T any](tab *Tab, script string) T {
	tab.t.Helper()
	return run(tab, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
}

// Open loads a file afresh, at an address such as "#summary".
func (tab *Tab) Open(path, address string) {
	tab.t.Helper()
	path = "/" + strings.TrimPrefix(filepath.ToSlash(check.Must(filepath.Abs(path))), "/")
	file := (&url.URL{Scheme: "file", Path: path}).String()
	tab.mutex.Lock()
	tab.file = file
	tab.mutex.Unlock()
	run(tab, chromedp.Navigate("about:blank"))
	run(tab, chromedp.Navigate(file+address))
}

// Settle waits until the page has dealt with what was done to it, and has drawn the outcome.
func (tab *Tab) Settle() {
	tab.t.Helper()
	const frame = "new Promise(done => requestAnimationFrame(() => setTimeout(done, 0, true)))"
	Evaluate[bool](tab, frame+".then(() => "+frame+")")
}

// Await waits for some JavaScript to be true.
func (tab *Tab) Await(condition string) {
	tab.t.Helper()
	Evaluate[bool](tab, "new Promise(done => setInterval(() => ("+condition+") && done(true), 20))")
}

// Resize sets the window's size, in pixels.
func (tab *Tab) Resize(width, height int64) { run(tab, chromedp.EmulateViewport(width, height)) }

// Prefer sets the colour scheme: "light" or "dark".
func (tab *Tab) Prefer(scheme string) {
	features := []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}
	_, err := chromedp.Call(tab.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: features})
	tab.must(err)
}

// ForbidScripts turns off the page's own. Texts still works, but nothing that waits does.
func (tab *Tab) ForbidScripts() {
	forbid := emulation.SetScriptExecutionDisabledParams{Value: true}
	_, err := chromedp.Call(tab.ctx, emulation.SetScriptExecutionDisabled, forbid)
	tab.must(err)
}

// visible is JavaScript for the elements that match a selector and are drawn.
func visible(selector string) string {
	const drawn = "e => e.checkVisibility() && e.getClientRects().length"
	return fmt.Sprintf("[...document.querySelectorAll(%q)].filter(%s)", selector, drawn)
}

// Texts gives that of each visible element that matches a selector. The cells of a row are parted by tabs.
func (tab *Tab) Texts(selector string) []string {
	tab.t.Helper()
	return Evaluate[[]string](tab, visible(selector)+".map(e => e.innerText ?? e.textContent)")
}

// Text is all of Texts, a line for each.
func (tab *Tab) Text(selector string) string { return strings.Join(tab.Texts(selector), "\n") }

// Middle scrolls to the first visible element that matches a selector and has a text, and gives its place.
func (tab *Tab) Middle(selector, text string) (x, y float64) {
	tab.t.Helper()
	const script = `(e => {
		if (!e) return [];
		e.scrollIntoView({block: "center"});
		const box = e.getBoundingClientRect();
		return [box.x + box.width / 2, box.y + box.height / 2];
	})(%s.find(e => (e.ariaLabel ?? e.textContent).includes(%q)))`
	place := Evaluate[[]float64](tab, fmt.Sprintf(script, visible(selector), text))
	if len(place) == 0 {
		tab.t.Fatalf("no %s with %q is visible", selector, text)
	}
	tab.Settle()
	return place[0], place[1]
}

// Click clicks with the mouse on the Middle of an element.
func (tab *Tab) Click(selector, text string) {
	tab.t.Helper()
	run(tab, chromedp.MouseClickXY(tab.Middle(selector, text)))
	tab.Settle()
}

// Hover moves the mouse to the Middle of an element.
func (tab *Tab) Hover(selector, text string) {
	tab.t.Helper()
	x, y := tab.Middle(selector, text)
	run(tab, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
	tab.Settle()
}

// Drag presses the mouse on the Middle of an element, and moves it by some pixels.
func (tab *Tab) Drag(selector string, right, down float64) {
	tab.t.Helper()
	x, y := tab.Middle(selector, "")
	run(tab, chromedp.DragAndDropXY(x, y, x+right, y+down))
	tab.Settle()
}

// Focus gives the keyboard to the first visible element that matches a selector.
func (tab *Tab) Focus(selector string) {
	tab.t.Helper()
	Evaluate[bool](tab, visible(selector)+"[0].focus(), true")
}

// Press types keys, as named by chromedp's package kb.
func (tab *Tab) Press(keys string) {
	tab.t.Helper()
	run(tab, chromedp.KeyEvent(keys))
	tab.Settle()
}

// Print is the page as a PDF.
func (tab *Tab) Print() []byte {
	return run(tab, chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4), chromedp.PDFLandscape()))
}
