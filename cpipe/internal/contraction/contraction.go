// Package contraction decides c-planarity with embedded pipes when any
// embedding of the graph will do. It follows the idea of Akitaya, Fulek and
// Tóth, "Recognizing weak embeddings of graphs", but keeps PC-trees in the
// discs. The words are those of package cpipe.
//
// Each block is replaced by the PC-tree of the orders in which its legs can
// leave its disc. Then two steps, neither of which changes the answer, are
// repeated.
//
// Two pipes are fused if all strands of each pass straight into the other.
//
// A pipe is contracted to a new disc. At each of its ports, a block with no leg
// elsewhere is a tip, and moves into the new disc. Any other block has a key:
// the first and the last other port that it uses, going round its disc. Its
// legs in the pipe must be consecutive, so that part of its tree is cut off and
// moves too, linked to the rest by one strand or by a ribbon of three. Links
// with one key share a new pipe, since keys fix the order of the blocks but for
// ties. In the new disc the old strands join the parts into a graph, which must
// be planar, and whose components become PC-trees again.
//
// A port is plain if contraction would change nothing there: it has no tip and
// one key, and each block has just one strand or ribbon in it. Only pipes with
// no plain port are contracted. With a ribbon weighing one and a half strands,
// each new pipe is then lighter than the old one, so the process ends. What is
// left are single strands, single ribbons and closed rings of pipe, since a
// plain port leads into a pipe that is at least as heavy. These leave nothing
// to choose, and the verdict is whether they cross. After a yes the steps are
// undone, last first, each turning the orders of its new pipes into the order
// of its old one.
//
// A step takes time in proportion to the blocks at the ends of its pipe, and
// keeps memory in proportion to the pipe's width.
package contraction

import (
	"context"
	"errors"

	"github.com/unlap/unlap/cpipe/internal/pctree"
	"github.com/unlap/unlap/cpipe/internal/planar"
)

const none = planar.None

// An Instance has the fields of a valid cpipe.Instance that matter here.
type Instance struct {
	PortNext   []int32
	Vertices   int
	DartVertex []int32
	DartPort   []int32
}

// A Solution has Rank and Next as in cpipe.Solution.
type Solution struct {
	Rank, Next []int32
	// Dots has one dart of each block with edges but no legs.
	Dots []int32
}

// A pipe runs from port 2p to port 2p+1.
type pipe struct {
	// strands has each strand's leaf at either port. A leaf's Link is its index
	// here. It is nil once the pipe is gone.
	strands [][2]int32
	// order lists the strands counterclockwise about the disc at the even port.
	order []int32
	// at is where each port starts on the rim of its disc; it takes up weight
	// places. All rims are ranges of one line, so discs need no record.
	at     [2]uint64
	weight int32
}

// The weights. A ribbon is heavier than one strand and lighter than two.
const (
	strandWeight = 2
	ribbonWeight = 3
	ribbonWidth  = 3
)

type solver struct {
	pctree.Forest
	embedder planar.Embedder
	pipes    []pipe
	rimEnd   uint64  // the first place that no disc has taken
	pending  []int32 // pipes that may need a step
	steps    []step
	work     int // see Decide

	// Memory for one step at a time.
	graph    planar.Graph
	leaves   []int32
	pairs    [][2]int32
	seen     []bool
	groups   []group
	groupOf  []int32
	links    []link
	perPipe  []int32
	rotation [2][]int32
	strandOf []int32
	circle   []int32
	rim      []int32
}

var errUndo = errors.New("cpipe: internal error: a contraction cannot be undone")

// Solve returns a crossing-free order, or nil if there is none.
func Solve(ctx context.Context, in *Instance) (*Solution, error) {
	s, blocks := new(solver), newBlocks(in)
	if ok, err := s.decide(ctx, in, blocks); !ok {
		return nil, err
	}
	for i := len(s.steps) - 1; i >= 0; i-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !s.steps[i].undo(s) {
			return nil, errUndo
		}
		s.steps[i] = nil
	}
	return s.embedBlocks(ctx, blocks)
}

// Decide reports whether there is a crossing-free order, which is cheaper than
// finding it. work is the summed width of the pipes that it contracted.
func Decide(ctx context.Context, in *Instance) (ok bool, work int, err error) {
	s := new(solver)
	ok, err = s.decide(ctx, in, newBlocks(in))
	return ok, s.work, err
}

func (s *solver) decide(ctx context.Context, in *Instance, blocks *blocks) (bool, error) {
	if ok, err := s.plantBlocks(ctx, blocks, s.layPipes(in)); !ok {
		return false, err
	}
	ok, err := s.simplify(ctx)
	return ok && s.orderRemains(), err
}

// simplify takes steps until none applies, and reports false for a no.
func (s *solver) simplify(ctx context.Context) (bool, error) {
	for p := range int32(len(s.pipes)) {
		s.pending = append(s.pending, p)
	}
	for len(s.pending) > 0 {
		p := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		if len(s.pipes[p].strands) < 2 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return false, err
		}
		even, odd := s.extend(2*p), s.extend(2*p+1)
		if !even && !odd && !s.contract(p) {
			return false, nil
		}
	}
	return true, nil
}

// at returns where a port starts on its rim.
func (s *solver) at(port int32) uint64 { return s.pipes[port>>1].at[port&1] }

// turn measures the way counterclockwise from one port to another of its disc.
// Ports that lie behind wrap round to large numbers.
func (s *solver) turn(from, to int32) uint64 { return s.at(to) - s.at(from) }

// attach makes a leaf the end of a strand at a port.
func (s *solver) attach(leaf, port, strand int32) {
	s.pipes[port>>1].strands[strand][port&1] = leaf
	s.Arms[leaf].Port, s.Arms[leaf].Link = port, strand
}
