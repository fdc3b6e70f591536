from riskcore.formats.tables import delimited


def test_rows_between_stray_quotation_marks_are_read_as_rows():
    sheet, (remark,) = delimited.read(b'Part,S,O\nCap,1,2\n"Hose,3,4\nTap,5,6\nPipe 2",7,8\nNut,9,1\n')
    assert [row[1] for row in sheet.rows] == ["S", "1", "3", "5", "7", "9"]
    assert str(remark).startswith("Row 3: a quotation mark opens here and closes in row 5")


def test_a_cell_of_several_lines_with_commas_stays_one_cell():
    sheet, remarks = delimited.read(b'Part,Cause,S\nCap,"grit, age\nheat, cold",3\n')
    assert (sheet.rows[1], remarks) == (["Cap", "grit, age\nheat, cold", "3"], [])
