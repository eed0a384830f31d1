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

// inParallel runs each job once, and stops at an error or when ctx ends. Each worker meets its jobs in rising order.
// Calls of progress, which may be nil, never overlap, and there are about a thousand at most.
func inParallel(ctx context.Context, workers, jobs int, progress func(int, int), do func(worker, job int) error) error {
	var (
		next   atomic.Int64
		report sync.Mutex
		done   int
	)
	stride := jobs/1000 + 1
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
				if progress == nil {
					continue
				}
				report.Lock()
				done++
				if done%stride == 0 || done == jobs {
					progress(done, jobs)
				}
				report.Unlock()
			}
			return ctx.Err()
		})
	}
	return group.Wait()
}
