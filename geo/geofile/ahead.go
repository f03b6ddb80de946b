package geofile

import (
	"context"
	"io"

	"github.com/unlap/unlap/internal/progress"
)

// An aheadReader reads on a goroutine of its own, so that unpacking overlaps
// with parsing and a silent pipe does not outlast the context.
type aheadReader struct {
	ctx    context.Context
	chunks chan chunk
	chunk
}

type chunk struct {
	data []byte
	err  error
}

func readAhead(ctx context.Context, r io.Reader) io.Reader {
	a := &aheadReader{ctx: ctx, chunks: make(chan chunk, 16)}
	go func() {
		var room []byte
		for {
			if len(room) < 4<<10 {
				room = make([]byte, 128<<10)
			}
			n, err := r.Read(room)
			select {
			case a.chunks <- chunk{room[:n], err}:
			case <-ctx.Done():
				return
			}
			if room = room[n:]; err != nil {
				return
			}
		}
	}()
	return a
}

func (a *aheadReader) Read(p []byte) (int, error) {
	for len(a.data) == 0 {
		if a.err != nil {
			return 0, a.err
		}
		select {
		case a.chunk = <-a.chunks:
		case <-a.ctx.Done():
			return 0, a.ctx.Err()
		}
	}
	n := copy(p, a.data)
	a.data = a.data[n:]
	return n, nil
}

type progressReader struct {
	ctx        context.Context
	r          io.Reader
	done, size int64
}

// withProgress reports how much of r has been read, if its size is known.
func withProgress(ctx context.Context, r io.Reader, size int64) io.Reader {
	if size == 0 {
		return r
	}
	return &progressReader{ctx: ctx, r: r, size: size}
}

func (p *progressReader) Read(buf []byte) (int, error) {
	if err := p.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := p.r.Read(buf)
	p.done += int64(n)
	progress.Report(p.ctx, "reading", min(float64(p.done)/float64(p.size), 1))
	return n, err
}
