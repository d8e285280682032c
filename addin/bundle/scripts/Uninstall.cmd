@echo off
rem Removes what Install.cmd added. Your workbooks stay.
setlocal DisableDelayedExpansion
if not defined LOCALAPPDATA set "LOCALAPPDATA=%USERPROFILE%\AppData\Local"
set "installed=%LOCALAPPDATA%\Programs\Staffplan"
set "here=%~dp0"
set "python=%here%python"
if not exist "%python%\bundle.json" set "python=%installed%\python"
if not exist "%python%\bundle.json" goto rest
"%python%\python.exe" -I -m staffplan.bundle uninstall
set "code=%errorlevel%"
if %code% equ 0 goto rest
echo.
pause & exit /b %code%

:rest
if not exist "%installed%" goto absent
rem A running Python cannot remove itself, and nothing can remove the current folder.
cd /d "%SystemRoot%"
if exist "%installed%\python" rmdir /s /q "%installed%\python"
if exist "%installed%\python" goto stuck
echo Staffplan is removed.
if /i "%here%"=="%installed%\" goto itself
del "%installed%\Uninstall.cmd" 2>nul & rmdir "%installed%" 2>nul & pause & exit /b 0

:itself
rem On one line, and ending cmd.exe, which could not read on in a file that is gone.
del "%installed%\Uninstall.cmd" 2>nul & rmdir "%installed%" 2>nul & pause & exit 0

:absent
echo Staffplan is not installed.
pause & exit /b 0

:stuck
echo Some files are in use. Close Excel and any Staffplan window, and run Uninstall.cmd again.
pause & exit /b 2
