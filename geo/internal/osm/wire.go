package osm

import (
	"errors"
	"iter"

	"google.golang.org/protobuf/encoding/protowire"
)

var errDamaged = errors.New("the data is damaged")

// A wire reads Protocol Buffers. It stops at damage, and remembers it.
type wire struct{ err error }

// A field is a number or some bytes.
type field struct {
	number uint64
	data   []byte
}

func (w *wire) fields(message []byte) iter.Seq2[int, field] {
	return func(yield func(int, field) bool) {
		for len(message) > 0 && w.err == nil {
			number, wireType, n := protowire.ConsumeTag(message)
			var f field
			if n >= 0 {
				switch message = message[n:]; wireType {
				case protowire.VarintType:
					f.number, n = protowire.ConsumeVarint(message)
				case protowire.BytesType:
					f.data, n = protowire.ConsumeBytes(message)
				default:
					n = protowire.ConsumeFieldValue(number, wireType, message)
				}
			}
			if n < 0 {
				w.err = errDamaged
			} else if message = message[n:]; !yield(int(number), f) {
				return
			}
		}
	}
}

// parse returns a message's fields by number. A packed list that comes in pieces is put together.
func (w *wire) parse(message []byte) (fields [11]field) {
	for number, f := range w.fields(message) {
		if number >= len(fields) {
			continue
		}
		if old := fields[number].data; old != nil {
			f.data = append(old[:len(old):len(old)], f.data...)
		}
		fields[number] = f
	}
	return fields
}

// next takes a number from a packed list.
func (w *wire) next(list *[]byte) uint64 {
	x, n := protowire.ConsumeVarint(*list)
	if n < 0 {
		w.err, *list = errDamaged, nil
		return 0
	}
	*list = (*list)[n:]
	return x
}

// A deltas is a packed list in which each number is the change from the last.
type deltas struct {
	list []byte
	sum  int64
}

func (d *deltas) more() bool { return len(d.list) > 0 }

func (d *deltas) next(w *wire) int64 {
	d.sum += protowire.DecodeZigZag(w.next(&d.list))
	return d.sum
}
