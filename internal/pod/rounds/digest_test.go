package rounds

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/soilfield/soilfield/estimator"
)

// A field that the digest missed would let a checkpoint outlive a change of the readings.
func TestEveryFieldOfAnInputIsInItsDigest(t *testing.T) {
	in := estimator.Input{End: time.Unix(0, 0), Surface: make([]estimator.Surface, 1), Samples: []estimator.Sample{{Time: time.Unix(0, 0)}}}
	var c chain
	var change func(name string, v reflect.Value)
	change = func(name string, v reflect.Value) {
		before := c.input(0, in)
		switch {
		case v.Type() == reflect.TypeFor[time.Time]():
			v.Set(reflect.ValueOf(time.Unix(1, 0)))
		case v.Kind() == reflect.Struct:
			for i := range v.NumField() {
				change(name+"."+v.Type().Field(i).Name, v.Field(i))
			}
		case v.Kind() == reflect.Slice && v.Len() > 0:
			change(name, v.Index(0))
		case v.Kind() == reflect.Bool:
			v.SetBool(true)
		case reflect.TypeFor[int]().ConvertibleTo(v.Type()):
			v.Set(reflect.ValueOf(1).Convert(v.Type()))
		}
		if c.input(0, in) == before {
			t.Errorf("the digest ignores %s", name)
		}
	}
	change("Input", reflect.ValueOf(&in).Elem())
}

func TestAnEditOfTheCropChangesTheDigestsOfTheStepsThatItBearsOn(t *testing.T) {
	hour := func(h float64) time.Time { return time.Unix(int64(h*3600), 0) }
	for name, tc := range map[string]struct {
		edit func(*estimator.Config)
		// want has a mark for each of the steps that end at 1 to 8 o'clock.
		want string
	}{
		"the first stage":  {func(c *estimator.Config) { c.Crop[0].Cover = 1 }, "xxxx...."},
		"the last stage":   {func(c *estimator.Config) { c.Crop[2].RootDepth = 1 }, "...xxxxx"},
		"its time":         {func(c *estimator.Config) { c.Crop[2].Time = hour(7) }, "...xxxxx"},
		"a further stage":  {func(c *estimator.Config) { c.Crop = append(c.Crop, estimator.CropStage{Time: hour(20)}) }, "......xx"},
		"a further season": {func(c *estimator.Config) { c.Seasons = []time.Time{hour(5)} }, ".....xxx"},
	} {
		before := estimator.Config{Period: time.Hour, Crop: []estimator.CropStage{{Time: hour(2)}, {Time: hour(3.5)}, {Time: hour(6)}}}
		after := before
		after.Crop = slices.Clone(before.Crop)
		tc.edit(&after)
		var c chain
		got := []byte("........")
		for i := range got {
			if end := hour(float64(i + 1)); c.crop(0, &before, end) != c.crop(0, &after, end) {
				got[i] = 'x'
			}
		}
		if string(got) != tc.want || ModelOf(before, 1) != ModelOf(after, 1) {
			t.Errorf("an edit of %s changes %s, want %s and the same model", name, got, tc.want)
		}
	}
}
