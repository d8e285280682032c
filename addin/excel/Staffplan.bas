Option Explicit

Public Sub StaffplanNew(control As Object)
    PressAnywhere control.Tag
End Sub

Public Sub StaffplanAdd(control As Object)
    Press control.Tag
End Sub

Public Sub StaffplanCheck(control As Object)
    Press "check"
End Sub

Public Sub StaffplanSolve(control As Object)
    Press "solve"
End Sub

Public Sub StaffplanActuals(control As Object)
    Press "actuals"
End Sub

Public Sub StaffplanReplan(control As Object)
    Dim answer As String
    answer = InputBox("Replan from which week, period or date? Everything before it stays as it is.", "Staffplan")
    If Len(answer) > 0 Then Press "replan", answer
End Sub

Public Sub StaffplanCompare(control As Object)
    Press "compare"
End Sub

Public Sub StaffplanStatements(control As Object)
    Press "statements"
End Sub

Public Sub StaffplanRollover(control As Object)
    Press "rollover"
End Sub

Public Sub StaffplanHelp(control As Object)
    PressAnywhere "help"
End Sub

Private Sub PressAnywhere(ByVal action As String)
    ' Python reaches Excel through a workbook's window.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    Press action
End Sub

Private Sub Press(ByVal action As String, Optional ByVal answer As String = "")
    If ActiveWorkbook Is Nothing Then
        MsgBox "Open a workbook first. If it is in Protected View, click Enable Editing.", vbInformation, "Staffplan"
    ElseIf InterpreterIsMissing() Then
        MsgBox "Python is no longer at " & Interpreter() & ". Run Install.cmd or ""staffplan addin install"" again.", vbCritical, "Staffplan"
    Else
        On Error GoTo NotStarted
        RunPython "import staffplan.excel;staffplan.excel.press('" & action & "','" & ToCode(ActiveWorkbook.Name) & "','" & ToCode(answer) & "')"
    End If
    Exit Sub
NotStarted:
    MsgBox "Excel could not start Staffplan (" & Err.Description & "). On a managed computer, Microsoft Defender may " & _
        "forbid Office to start programs; ""staffplan addin doctor"" names the rule for IT." & vbNewLine & vbNewLine & _
        "To plan meanwhile, save the workbook and drop it on Solve.cmd, or run ""staffplan solve"" on it.", vbCritical, "Staffplan"
End Sub

' Takes the place of xlwings' own, which lets a workbook or its folder choose the program to run.
Public Function GetConfig(configKey As String, Optional fallback As String = "") As Variant
    Select Case configKey
        Case "INTERPRETER_WIN", "INTERPRETER_MAC"
            GetConfig = Interpreter()
        Case "ADD_WORKBOOK_TO_PYTHONPATH"
            GetConfig = "false"
        Case "SHOW CONSOLE", "USE UDF SERVER"
            GetConfig = False
        Case "TEMP DIR"
            ' Environ, like GetAttr and Open, garbles letters outside the system's code page.
            GetConfig = CreateObject("Scripting.FileSystemObject").GetSpecialFolder(2).ShortPath
        Case Else
            GetConfig = fallback
    End Select
End Function

' Takes the place of xlwings' own, which misses a path with letters outside the system's code page.
Public Function FileExistsOnWindows(ByVal path As String) As Boolean
    FileExistsOnWindows = CreateObject("Scripting.FileSystemObject").FileExists(path)
End Function

Private Function InterpreterIsMissing() As Boolean
    ' On macOS, Excel's sandbox cannot see the interpreter. Mac is 1 there, so "Not Mac" would be true too.
    #If Mac Then
        InterpreterIsMissing = False
    #Else
        InterpreterIsMissing = Not FileExists(Interpreter())
    #End If
End Function

' Four hexadecimal digits a character: safe in any shell and any code page.
Private Function ToCode(ByVal plain As String) As String
    Dim place As Long, code As String
    For place = 1 To Len(plain)
        code = code & Right$("000" & Hex$(AscW(Mid$(plain, place, 1)) And &HFFFF&), 4)
    Next place
    ToCode = code
End Function

Private Function Interpreter() As String
    Dim place As Long, code As String, plain As String
    code = code & "{interpreter}"
    For place = 1 To Len(code) Step 4
        plain = plain & ChrW(CLng("&H" & Mid$(code, place, 4)))
    Next place
    Interpreter = plain
End Function
