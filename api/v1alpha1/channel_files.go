package v1alpha1

import (
	"regexp"
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Files settles what a file of readings leaves open. Most files need none of it.
type Files struct {
	// DateOrder says how to read a date such as 01/02/2025: DayFirst, MonthFirst, or YearFirst for
	// 25/02/01. Default: the order that the file's own dates prove; a file that proves none is refused.
	// +kubebuilder:validation:Enum=DayFirst;MonthFirst;YearFirst
	// +optional
	DateOrder string `json:"dateOrder,omitempty"`

	// DecimalMark says how to read a number such as 1,234 in a file whose other numbers prove no
	// mark: Point or Comma. Default: such a file is refused, unless semicolons part its cells.
	// +kubebuilder:validation:Enum=Point;Comma
	// +optional
	DecimalMark string `json:"decimalMark,omitempty"`

	// TimeColumn names the column that holds the time of a row.
	// Default: the first that is named like a time and holds one.
	// +kubebuilder:validation:MaxLength=256
	// +optional
	TimeColumn string `json:"timeColumn,omitempty"`

	// UTCOffset is the fixed offset of a logger's clock that ignores summer time, such as "-06:00".
	// It applies to times in files that name no zone. Default: they are in spec.timeZone.
	// +kubebuilder:validation:MaxLength=6
	// +kubebuilder:validation:Pattern=`^[+-](0[0-9]|1[0-4]):[0-5][0-9]$`
	// +optional
	UTCOffset string `json:"utcOffset,omitempty"`
}

var utcOffsetPattern = regexp.MustCompile(`^[+-](0[0-9]|1[0-4]):[0-5][0-9]$`)

func (f *Files) validate(path *field.Path) field.ErrorList {
	if f == nil {
		return nil
	}
	return slices.Concat(
		oneOf(path.Child("dateOrder"), f.DateOrder, "DayFirst", "MonthFirst", "YearFirst"),
		oneOf(path.Child("decimalMark"), f.DecimalMark, "Point", "Comma"),
		maxLength(path.Child("timeColumn"), f.TimeColumn, 256),
		matches(path.Child("utcOffset"), f.UTCOffset, utcOffsetPattern, `an offset such as "-06:00"`),
	)
}
