package geofile

import (
	"context"
	"fmt"
	"runtime/debug"

	"github.com/unlap/unlap/geo/internal/codec"
	"github.com/unlap/unlap/internal/par"
)

// maxJobs bounds the memory of a stream on a machine with many cores.
const maxJobs = 16

// A queue runs jobs in parallel, and uses their results and warnings in order,
// on the goroutine that adds them.
type queue[T any] struct {
	ctx     context.Context
	notes   *codec.Notes
	use     func(T) error
	running []*job[T]
}

type job[T any] struct {
	done   chan struct{}
	notes  codec.Notes
	result T
	err    error
}

func (q *queue[T]) add(work func(*codec.Notes) (T, error)) error {
	j := &job[T]{done: make(chan struct{})}
	go func() {
		defer close(j.done)
		// A bug must reach the caller, which may have half a file to remove.
		defer func() {
			if cause := recover(); cause != nil {
				j.err = fmt.Errorf("internal error, please report it with the input: %v\n\n%s", cause, debug.Stack())
			}
		}()
		j.result, j.err = work(&j.notes)
	}()
	q.running = append(q.running, j)
	return q.drain(min(2*par.Workers(), maxJobs))
}

// drain uses results until only keep jobs are left. After an error it uses no more.
func (q *queue[T]) drain(keep int) error {
	for len(q.running) > keep {
		j := q.running[0]
		q.running[0], q.running = nil, q.running[1:]
		select {
		case <-q.ctx.Done():
			return q.ctx.Err()
		case <-j.done:
		}
		q.notes.Merge(&j.notes)
		if j.err == nil {
			j.err = q.use(j.result)
		}
		if j.err != nil {
			q.running = nil
			return j.err
		}
	}
	return q.ctx.Err()
}
