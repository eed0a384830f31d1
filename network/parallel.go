package network

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// workerCount is the number of goroutines for so many jobs, if the caller asked for wanted; zero means every core.
func workerCount(wanted, jobs int) int {
	if wanted <= 0 {
		wanted = runtime.GOMAXPROCS(0)
	}
	return max(min(wanted, jobs), 1)
}

// A meter counts work done by several goroutines. Its reports never overlap, and there are about a thousand at most.
type meter struct {
	sync.Mutex
	report      func(done, total int) // may be nil
	done, total int
}

func newMeter(total int, report func(done, total int)) *meter {
	if report != nil {
		report(0, total)
	}
	return &meter{report: report, total: total}
}

func (m *meter) add(work int) {
	if m.report == nil {
		return
	}
	m.Lock()
	defer m.Unlock()
	stride := m.total/1000 + 1
	m.done += work
	if m.done%stride < work || m.done == m.total {
		m.report(m.done, m.total)
	}
}

// inParallel runs each job once, and stops at an error or when ctx ends. Each worker meets its jobs in rising order.
func inParallel(ctx context.Context, workers, jobs int, do func(worker, job int) error) error {
	if workers == 1 { // a search makes thousands of small analyses, for which a goroutine costs too much
		for job := range jobs {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := do(0, job); err != nil {
				return err
			}
		}
		return ctx.Err()
	}
	var next atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for worker := range workers {
		group.Go(func() error {
			for ctx.Err() == nil {
				job := int(next.Add(1)) - 1
				if job >= jobs {
					return nil
				}
				if err := do(worker, job); err != nil {
					return err
				}
			}
			return ctx.Err()
		})
	}
	return group.Wait()
}
