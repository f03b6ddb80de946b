package unlap

import (
	"cmp"
	"context"

	"github.com/unlap/unlap/geo"
	"github.com/unlap/unlap/internal/attr"
	"github.com/unlap/unlap/internal/features"
	"github.com/unlap/unlap/internal/option"
)

func (opts SeparateOptions) validateEach() error {
	if opts.Each && (opts.LaneBy != "" || opts.Like != nil || opts.Offsets || opts.Scale != 0 || opts.JoinBy != [2]string{} || cmp.Or(opts.Join, JoinNone) != JoinNone) {
		return option.Errorf("--each", "--each treats every feature alone, so leave out --join, --join-by, --lane-by, --like, --offsets and --scale")
	}
	return nil
}

// eachAlone returns the input with a group for each feature. Valid polygons are
// set aside, since snapping or a hole that touches its shell would change them.
func (in *input) eachAlone(ctx context.Context) (_ *input, err error) {
	var valid []int
	if in.Rings {
		if valid, _, err = features.Polygons(ctx, in.Drawn); err != nil {
			return nil, err
		}
	}
	alone := *in
	if alone.Lines, err = in.SetAside(ctx, valid); err != nil {
		return nil, err
	}
	// Drawn is now a copy, and its properties are never written.
	const key = "feature"
	var o attr.Object
	for i := range alone.Drawn.Features {
		o.Int(key, int64(i))
		alone.Drawn.Features[i].Properties = o.Close()
	}
	alone.reduce.GroupBy = []string{key}
	return &alone, nil
}

// warnOfInvalid names the polygons that pulling their rings apart has not made valid.
func (r *Report) warnOfInvalid(ctx context.Context, out *geo.Layer) error {
	_, invalid, err := features.Polygons(ctx, out)
	if len(invalid) > 0 {
		r.warn("polygons whose rings truly cross, enclose nothing or are wrongly nested are still invalid (%s); "+
			"ogr2ogr -makevalid rebuilds them", features.Some(out, invalid))
	}
	return err
}
