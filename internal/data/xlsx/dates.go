package xlsx

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/xuri/nfp"
)

// markDates changes the styles, in memory, so that a formatted cell ends in "%" just if it is a date.
// A stream of rows has no other way to tell a cell's style.
func (w *workbook) markDates() {
	if w.Styles == nil || w.Styles.CellXfs == nil {
		return
	}
	custom := map[int]bool{}
	if w.Styles.NumFmts != nil {
		for _, format := range w.Styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = isDateFormat(format.FormatCode)
		}
	}
	w.Styles.NumFmts = nil
	const percentage, unknown = 9, math.MaxInt16 // excelize takes far longer to format a date
	for k := range w.Styles.CellXfs.Xf {
		style, marked := &w.Styles.CellXfs.Xf[k], unknown
		if style.NumFmtID != nil {
			isDate, isCustom := custom[*style.NumFmtID]
			if isDate || !isCustom && isBuiltInDate(*style.NumFmtID) {
				marked, w.hasDates = percentage, true
			}
		}
		style.NumFmtID = &marked
	}
}

// isBuiltInDate follows ECMA-376, part 1, 18.8.30, with the formats of East Asia and Thailand.
func isBuiltInDate(id int) bool {
	return 14 <= id && id <= 22 || 27 <= id && id <= 36 || 45 <= id && id <= 47 || 50 <= id && id <= 58 || 71 <= id && id <= 81
}

// isDateFormat reports whether a format shows a point in time. One with places for digits is a number with a unit.
func isDateFormat(code string) bool {
	parser := nfp.NumberFormatParser()
	sections := parser.Parse(code)
	return len(sections) > 0 && !strings.ContainsAny(code, "#?") && !strings.Contains(code, "0.0") &&
		slices.ContainsFunc(sections[0].Items, func(t nfp.Token) bool { return t.TType == nfp.TokenTypeDateTimes }) &&
		sections[0].Items[0].TType != nfp.TokenTypeZeroPlaceHolder
}

// date writes a count of days as a date, so that a column of them serves as names and is never taken for data.
func (w *workbook) date(days float64) string {
	start := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		start = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	const lastDay = 3e6
	whole, part := math.Modf(min(max(days, 0), lastDay))
	moment := start.AddDate(0, 0, int(whole)).Add(time.Duration(math.Round(part*86400)) * time.Second)
	switch {
	case part == 0:
		return moment.Format(time.DateOnly)
	case whole == 0:
		return moment.Format(time.TimeOnly)
	}
	return moment.Format(time.DateTime)
}
