package data

import (
	"archive/zip"
	"fmt"
	"testing"
)

const (
	mainSpace    = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	packageSpace = ` xmlns="http://schemas.openxmlformats.org/package/2006/relationships"`
	linkSpace    = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
)

// workbook takes each sheet's name and then its rows.
func workbook(sheets ...string) string {
	var list, links string
	members := []string{
		"[Content_Types].xml", `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types"/>`,
		"_rels/.rels", `<Relationships` + packageSpace + `><Relationship Type="` + linkSpace + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/sharedStrings.xml", `<sst` + mainSpace + `><si><t>a</t></si><si><r><t>b</t></r><r><t xml:space="preserve"> &amp; c</t></r><rPh><t>bee</t></rPh></si></sst>`,
		"xl/styles.xml", `<styleSheet` + mainSpace + `><numFmts><numFmt numFmtId="164" formatCode="yyyy\-mm"/><numFmt numFmtId="165" formatCode="0 &quot;days&quot;;[Red]0"/><numFmt numFmtId="166" formatCode="mmm"/></numFmts>
			<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="166"/></cellXfs></styleSheet>`,
	}
	for k := 0; k < len(sheets); k += 2 {
		list += fmt.Sprintf(`<sheet name="%s" r:id="r%d"/>`, sheets[k], k)
		links += fmt.Sprintf(`<Relationship Id="r%d" Type="x/worksheet" Target="/xl/s%d.xml"/>`, k, k)
		members = append(members, fmt.Sprintf("xl/s%d.xml", k), "<worksheet"+mainSpace+"><sheetData>"+sheets[k+1]+"</sheetData></worksheet>")
	}
	return zipped(zip.Store, append(members, "xl/workbook.xml", "<workbook"+mainSpace+` xmlns:r="`+linkSpace+`"><sheets>`+list+`</sheets><calcPr fullCalcOnLoad="1"/></workbook>`, "xl/_rels/workbook.xml.rels",
		`<Relationships`+packageSpace+`><Relationship Type="x/sharedStrings" Target="sharedStrings.xml"/><Relationship Type="x/styles" Target="styles.xml"/>`+links+"</Relationships>")...)
}

const (
	notesSheet = `<row><c t="inlineStr"><is><t>Read me</t></is></c></row>`
	smallSheet = `<row><c><v>1</v></c><c><v>2</v></c></row><row><c><v>3</v></c><c><v>4</v></c></row>`
	fullSheet  = notesSheet + `<row r="3"><c r="C3" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="str"><f>x</f><v>d</v></c></row>
		<row r="4"><c r="B4" s="1"><v>45292</v></c><c s="3"><v>7</v></c><c><f>-1/2</f><v>-0.5</v></c><c><v>2</v></c><c r="Z4" s="1"/></row>
		<row r="6"><c r="B6" s="2"><v>45293.5</v></c><c t="b"><v>1</v></c><c t="inlineStr"><is><t>3</t></is></c><c><v>8.25</v></c></row>`
)

func TestWorkbook(t *testing.T) {
	a, account := mustParse[*Array](t, workbook("Notes", notesSheet, "Game", fullSheet), Options{})
	wantMatrix(t, a.Matrix, sample)
	wantEqual(t, "column names", a.ColNames, []string{"a", "b & c", "d"})
	wantEqual(t, "row names", a.RowNames, []string{"2024-01-01", "2024-01-02 12:00:00"})
	if want := `xlsx sheet "Game", 2 x 3, row and column names, 1 title line skipped`; account != want {
		t.Errorf("account %q, want %q", account, want)
	}
}

func TestWorkbookNamesThatStartLikeComments(t *testing.T) {
	row := func(name, cells string) string {
		return `<row><c t="inlineStr"><is><t>` + name + `</t></is></c>` + cells + `</row>`
	}
	a, _ := mustParse[*Array](t, workbook("S", row("#1", "<c><v>5</v></c>")+row("# a note", "")+row("% up", "<c><v>6</v></c>")), Options{})
	wantMatrix(t, a.Matrix, [][]float64{{5}, {6}})
	wantEqual(t, "row names", a.RowNames, []string{"#1", "% up"})
}

func TestWorkbookWithNumbersAsText(t *testing.T) {
	book := workbook("S", `<row><c><v>1.125</v></c><c t="inlineStr"><is><t>2.250,5</t></is></c></row>`)
	_, err := parse("b", book, Options{})
	wantError(t, err, `decimal = ","`)
	a, _ := mustParse[*Array](t, book, Options{Decimal: ","})
	wantMatrix(t, a.Matrix, [][]float64{{1.125, 2250.5}})
	a, _ = mustParse[*Array](t, workbook("S", "<row><c><v>1.125</v></c>"+textCell("1.125")+"</row>"), Options{Decimal: ","})
	wantMatrix(t, a.Matrix, [][]float64{{1.125, 1125}})
}

func textCell(text string) string { return `<c t="inlineStr"><is><t>` + text + `</t></is></c>` }

func TestWorkbookHabits(t *testing.T) {
	const up, down = "<c><v>3</v></c><c><v>-1</v></c></row>", "<c><v>-2</v></c><c><v>1</v></c></row>"
	header := "<row>" + textCell("plan") + textCell("L") + textCell("R") + "</row>"
	for note, rows := range map[string]string{
		"row and column names": header + "<row>" + textCell("50/50") + up + "<row>" + textCell("70/30") + down,
		"row names":            `<row><c s="4"><v>45000.5</v></c>` + up + `<row><c s="4"><v>45031</v></c>` + down,
		"1 hidden row read":    `<row hidden="1">` + up + "<row>" + down,
		"2 x 2":                "<row><c><f>1+2</f><v>3</v></c><c><v>-1</v></c></row><row>" + down,
	} {
		a, account := mustParse[*Array](t, workbook("S", rows), Options{})
		wantMatrix(t, a.Matrix, [][]float64{{3, -1}, {-2, 1}})
		wantMention(t, account, note)
	}
	gaps := "<row><c><v>1</v></c><c><f>A1-1</f><v>0</v></c><c><f>A1</f><v>1</v></c></row><row><c><v>5</v></c><c><v>6</v></c></row>"
	a, _ := mustParse[*Array](t, workbook("S", gaps), Options{Choice: Choice{Empty: new(9.0)}})
	wantMatrix(t, a.Matrix, [][]float64{{1, 0, 1}, {5, 6, 9}})
}

func TestWorkbookSheets(t *testing.T) {
	book := workbook("One", fullSheet, "Two", smallSheet)
	a, _ := mustParse[*Array](t, book, Options{Sheet: "two"})
	wantMatrix(t, a.Matrix, [][]float64{{1, 2}, {3, 4}})
	a, _ = mustParse[*Array](t, book, Options{Sheet: "Two", Skip: 1})
	wantMatrix(t, a.Matrix, [][]float64{{3, 4}})
	_, err := parse("b", book, Options{Sheet: "Three"})
	wantError(t, err, `no sheet "Three"; the workbook has "One", "Two"`)
	wantRefusals(t, "b.xlsx", []refusal{
		{book, `choose one with sheet = "One"`},
		{book[:len(book)/2], "cut off"},
		{workbook("S", ""), "the workbook is empty"},
		{workbook("S", smallSheet+`<row r="7"><c r="B7"><v>1</v></c></row>`), "b.xlsx:7: column 1 is empty"},
		{workbook("S", smallSheet+`<row><c t="e"><v>#REF!</v></c><c><v>1</v></c></row>`), `b.xlsx:3: column 1: "#REF!"`},
		{workbook("S", smallSheet+`<row><c><v>1</v></c><c><f>A1</f><v/></c></row>`), "b.xlsx:3: column 2 is a formula with no stored value"},
		{workbook("S", `<row r="99999999999"><c><v>1</v></c></row>`), "damaged"},
		{workbook("S", smallSheet+`<row><c><v>1</v></c><c><f>-A1</f><v>0</v></c></row>`), "b.xlsx:3: column 2 is a formula with no stored value"},
		{workbook("S", smallSheet+`<row><c t="str"><v>a & b</v></c></row>`+smallSheet), `part "xl/s0.xml" is damaged`},
		{workbook("S", `<row><c t="s"><v>9</v></c></row>`), "damaged"},
	})
}
