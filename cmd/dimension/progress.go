package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/dimension/dimension/planner"
	"github.com/dimension/dimension/reports"
)

// A phase is a part of the run with its own bar. Its total is -1 where there is nothing to count.
type phase struct {
	name  string
	total int64
	done  atomic.Int64
}

// A progress draws a bar on a terminal, once the run has taken a second.
type progress struct {
	phase atomic.Pointer[phase]
	flows atomic.Int64
	stop  func()
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// startProgress stays quiet if results stream to the same terminal.
func startProgress(streaming bool) *progress {
	p := &progress{stop: func() {}}
	p.phase.Store(&phase{name: "reading", total: -1})
	if !isTerminal(os.Stderr) || streaming && isTerminal(os.Stdout) {
		return p
	}
	ctx, cancel := context.WithCancel(context.Background())
	var drawing sync.WaitGroup
	drawing.Go(func() { p.draw(ctx) })
	p.stop = func() {
		cancel()
		drawing.Wait()
	}
	return p
}

func (p *progress) draw(ctx context.Context) {
	var bar *progressbar.ProgressBar
	var drawn *phase
	for wait := time.Second; ; wait = 200 * time.Millisecond {
		select {
		case <-ctx.Done():
			if bar != nil {
				bar.Clear()
			}
			return
		case <-time.After(wait):
		}
		now := p.phase.Load()
		if now != drawn {
			if bar != nil {
				bar.Clear()
			}
			drawn, bar = now, progressbar.NewOptions64(now.total,
				progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(24),
				progressbar.OptionSetSpinnerChangeInterval(0),
				progressbar.OptionSetPredictTime(true), progressbar.OptionSetRenderBlankState(true))
		}
		name := now.name
		if flows := p.flows.Load(); flows > 0 {
			name += fmt.Sprintf(", %d million flows simulated", flows/1e6)
		}
		bar.Describe(name)
		bar.Set64(max(min(now.done.Load(), now.total-1), 0)) // a full bar would end its line
	}
}

func (p *progress) reading(path string, done, total int64) {
	p.working("reading "+filepath.Base(path), done, total)
}

func (p *progress) working(name string, done, total int64) {
	if p.phase.Load().name != name {
		p.phase.Store(&phase{name: name, total: max(total, 1)})
	}
	p.phase.Load().done.Store(done)
}

func (p *progress) simulated(flows int64) { p.flows.Add(flows) }

// planning starts the phase that counts results.
func (p *progress) planning(study *planner.Study) reports.Report {
	points, _ := study.Points() // loading has checked them
	if points == 1 {
		points = -1
	}
	p.phase.Store(&phase{name: "planning", total: points})
	return p
}

func (p *progress) Stage(results []planner.Result) func() error {
	p.phase.Load().done.Add(int64(len(results)))
	return func() error { return nil }
}

func (p *progress) Finish(context.Context) error {
	p.phase.Store(&phase{name: "writing the report", total: -1})
	return nil
}
