@echo off
rem Copies Staffplan into your profile and adds its ribbon to Excel. Needs no administrator.
setlocal DisableDelayedExpansion
if not exist "%~dp0python\python.exe" goto alone
"%~dp0python\python.exe" -I -m staffplan.bundle install
set "code=%errorlevel%"
echo.
pause & exit /b %code%

:alone
echo This script needs the rest of its folder. Right-click the zip, choose Extract All,
echo and use the script in the new folder.
pause & exit /b 2
