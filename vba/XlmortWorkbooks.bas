Attribute VB_Name = "XlmortWorkbooks"
' Makes a workbook work on this computer when it opens.
Option Explicit
Option Private Module

Private Const ADD_IN_FILE As String = "xlmort.xlam"

Private helpIsRegistered As Boolean

Public Sub PrepareWorkbook(ByVal book As Workbook)
    Dim page As Worksheet, wasSaved As Boolean
    If book.IsAddin Then Exit Sub
    ' A protected sheet or a shared workbook may refuse a step. That must not stop it from opening.
    On Error Resume Next
    wasSaved = book.Saved
    RepairLinks book
    For Each page In book.Worksheets
        EnterAgainIfUnknown page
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
    If Err.Number <> 0 Then
        Err.Clear
        ' Set first, as showing the add-in activates it and so comes back here.
        helpIsRegistered = True
        Application.ThisWorkbook.IsAddin = False
        RegisterHelp
        helpIsRegistered = (Err.Number = 0)
        Application.ThisWorkbook.IsAddin = True
    Else
        helpIsRegistered = True
    End If
    Application.ThisWorkbook.Saved = True
End Sub

' Excel saves each call with the add-in's path, which differs from one user to the next.
Private Sub RepairLinks(ByVal book As Workbook)
    Dim links As Variant, link As Variant, ending As String
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        ending = LCase$(Right$("\" & Replace(link, "/", "\"), Len(ADD_IN_FILE) + 1))
        If ending = "\" & ADD_IN_FILE And LCase$(link) <> LCase$(Application.ThisWorkbook.FullName) Then
            book.ChangeLink link, Application.ThisWorkbook.FullName, xlLinkTypeExcelLinks
        End If
    Next link
End Sub

' A formula written without the add-in loaded may show #NAME? until it is entered again.
Private Sub EnterAgainIfUnknown(ByVal page As Worksheet)
    Dim target As Range
    On Error GoTo noErrorCells
    For Each target In page.UsedRange.SpecialCells(xlCellTypeFormulas, xlErrors)
        If CStr(target.Value2) = CStr(CVErr(xlErrName)) Then
            If CallsAny(target.Formula, FunctionNames()) Then EnterAgain target
        End If
    Next target
noErrorCells:
End Sub

' The cell is an Object because Excel 2019 has no Formula2 to compile.
Private Sub EnterAgain(ByVal target As Object)
    Dim isSpilt As Boolean
    On Error Resume Next
    isSpilt = target.HasSpill
    If target.HasArray And Not isSpilt Then
        target.CurrentArray.FormulaArray = Replace(target.FormulaArray, "_xludf.", "")
    Else
        Err.Clear
        target.Formula2 = Replace(target.Formula2, "_xludf.", "")
        If Err.Number = 438 Then target.Formula = Replace(target.Formula, "_xludf.", "")
    End If
End Sub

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
