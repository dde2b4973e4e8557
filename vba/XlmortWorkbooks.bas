Attribute VB_Name = "XlmortWorkbooks"
' Makes a workbook work on this computer when it opens.
Option Explicit
Option Private Module

Private Const ADD_IN_FILE As String = "xlmort.xlam"
' How Excel marks a function that it did not know.
Private Const UNKNOWN_MARK As String = "_xludf."

Private helpIsRegistered As Boolean

Public Sub PrepareWorkbook(ByVal book As Workbook)
    Dim page As Worksheet, wasSaved As Boolean, isLinked As Boolean
    If book.IsAddin Then Exit Sub
    ' A protected sheet or a shared workbook may refuse a step. That must not stop it from opening.
    On Error Resume Next
    wasSaved = book.Saved
    isLinked = RepairLinks(book)
    For Each page In book.Worksheets
        EnterAgainIfUnbound page, isLinked
        If MakesHandles(page) Then
            ' A colleague's handles are not in this computer's cache. This marks the sheet for calculation.
            If page.EnableCalculation Then
                page.EnableCalculation = False
                page.EnableCalculation = True
            End If
        End If
    Next page
    book.Saved = wasSaved
End Sub

' Excel refuses this while no workbook is showing, so it is tried again until it works.
Public Sub RegisterHelpOnce()
    If helpIsRegistered Then Exit Sub
    On Error Resume Next
    RegisterHelp
    helpIsRegistered = (Err.Number = 0)
    Application.ThisWorkbook.Saved = True
End Sub

' Excel saves each call with the add-in's path, which differs from one user to the next.
' True if the workbook has such a link.
Private Function RepairLinks(ByVal book As Workbook) As Boolean
    Dim links As Variant, link As Variant, ending As String
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Function
    For Each link In links
        ending = LCase$(Right$("\" & Replace(link, "/", "\"), Len(ADD_IN_FILE) + 1))
        If ending = "\" & ADD_IN_FILE Then
            RepairLinks = True
            If LCase$(link) <> LCase$(Application.ThisWorkbook.FullName) Then
                book.ChangeLink link, Application.ThisWorkbook.FullName, xlLinkTypeExcelLinks
            End If
        End If
    Next link
End Function

' A formula written without the add-in loaded may not find it until it is entered again. IFERROR or a saved
' value can hide that, so in a workbook with no link to the add-in, every call is entered again.
Private Sub EnterAgainIfUnbound(ByVal page As Worksheet, ByVal isLinked As Boolean)
    Dim block As Range, texts As Variant, known As Variant, down As Long, across As Long
    known = FunctionNames()
    On Error GoTo noFormulas
    For Each block In page.UsedRange.SpecialCells(xlCellTypeFormulas).Areas
        texts = block.Formula
        If IsArray(texts) Then
            For down = 1 To UBound(texts, 1)
                For across = 1 To UBound(texts, 2)
                    If CallsAny(texts(down, across), known) Then EnterAgain block.Cells(down, across), isLinked
                Next across
            Next down
        ElseIf CallsAny(texts, known) Then
            EnterAgain block, isLinked
        End If
    Next block
noFormulas:
End Sub

' The cell is an Object because Excel 2019 has no Formula2 to compile.
Private Sub EnterAgain(ByVal target As Object, ByVal isLinked As Boolean)
    Dim isSpilt As Boolean, isArrayFormula As Boolean, written As String, hasFormula2 As Boolean
    On Error Resume Next
    written = target.Formula
    If isLinked And InStr(written, UNKNOWN_MARK) = 0 And CStr(target.Value2) <> CStr(CVErr(xlErrName)) Then Exit Sub
    isSpilt = target.HasSpill
    If isSpilt Then
        If target.SpillParent.Address <> target.Address Then Exit Sub
    End If
    isArrayFormula = target.HasArray And Not isSpilt
    Err.Clear
    If isArrayFormula Then written = target.FormulaArray Else written = target.Formula2
    hasFormula2 = (Err.Number = 0)
    written = Unmarked(written)
    ' Entering another function afresh could wake one that Excel's checks on opening never saw.
    If InStr(1, written, UNKNOWN_MARK, vbTextCompare) > 0 Then Exit Sub
    If isArrayFormula Then
        If target.Address = target.CurrentArray.Cells(1, 1).Address Then target.CurrentArray.FormulaArray = written
    ElseIf hasFormula2 Then
        target.Formula2 = written
    Else
        target.Formula = written
    End If
End Sub

Private Function Unmarked(ByVal written As String) As String
    Dim own As Variant
    If InStr(written, UNKNOWN_MARK) > 0 Then
        For Each own In FunctionNames()
            written = Replace(written, UNKNOWN_MARK & own & "(", own & "(", 1, -1, vbTextCompare)
        Next own
    End If
    Unmarked = written
End Function

Private Function MakesHandles(ByVal page As Worksheet) As Boolean
    Dim formulas As Range, block As Range, texts As Variant, entry As Variant, makers As Variant
    makers = HandleMakers()
    On Error GoTo noFormulas
    ' SpecialCells is refused on a protected sheet.
    If page.ProtectContents Then
        Set formulas = page.UsedRange
    Else
        Set formulas = page.UsedRange.SpecialCells(xlCellTypeFormulas)
    End If
    For Each block In formulas.Areas
        texts = block.Formula
        If Not IsArray(texts) Then texts = Array(texts)
        For Each entry In texts
            If CallsAny(entry, makers) Then
                MakesHandles = True
                Exit Function
            End If
        Next entry
    Next block
noFormulas:
End Function

Private Function CallsAny(ByVal written As String, ByRef candidates As Variant) As Boolean
    Dim candidate As Variant
    ' Every xlmort function has an underscore in its name, and most formulas have none.
    If InStr(written, "_") = 0 Then Exit Function
    For Each candidate In candidates
        If InStr(1, written, candidate & "(", vbTextCompare) > 0 Then
            CallsAny = True
            Exit Function
        End If
    Next candidate
End Function
