package browser

import (
	"context"
	"fmt"
	"os"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// chromium is driven by its DevTools protocol.
type chromium struct{ ctx context.Context }

func startChromium(t testing.TB, program string, b *Browser) (driver, error) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // it will not start as root with one
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
	})
	return chromium{ctx}, chromedp.Listen(ctx, func(event any) {
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			b.fault("exception: " + e.ExceptionDetails.Exception.Description)
		case *runtime.EventConsoleAPICalled:
			b.fault(fmt.Sprintf("console.%s was called", e.Type))
		case *log.EventEntryAdded:
			if e.Entry.Level != "verbose" { // such as a remark that a handler was slow
				b.fault("console: " + e.Entry.Text)
			}
		case *network.EventRequestWillBeSent:
			b.requested(e.Request.URL)
		}
	})
}

func run[T any](c chromium, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(c.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func do[T any](c chromium, action chromedp.Action[T]) error {
	_, err := run(c, action)
	return err
}

func (c chromium) navigate(address string) error { return do(c, chromedp.Navigate(address)) }

func (c chromium) evaluate(script string) (string, error) {
	return run(c, chromedp.Evaluate[string](script, chromedp.EvalAwaitPromise))
}

func (c chromium) resize(width, height int) error {
	return do(c, chromedp.EmulateViewport(int64(width), int64(height)))
}

func (c chromium) point(path []place, press bool) error {
	from, to := path[0], path[len(path)-1]
	switch {
	case !press:
		return do(c, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, to.x, to.y))
	case from == to:
		return do(c, chromedp.MouseClickXY(to.x, to.y))
	}
	return do(c, chromedp.DragAndDropXY(from.x, from.y, to.x, to.y))
}

func (c chromium) press(keys string) error { return do(c, chromedp.KeyEvent(keys)) }

func (c chromium) screenshot() ([]byte, error) { return run(c, chromedp.CaptureScreenshot()) }

func (c chromium) print() ([]byte, error) {
	return run(c, chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4), chromedp.PDFLandscape()))
}
